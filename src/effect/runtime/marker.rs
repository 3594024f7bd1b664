//! Prompts that handle nothing. They change the routing, guard a cleanup, or only mark a place.

use std::marker::PhantomData;
use std::rc::Rc;

use super::lent::Lent;
use super::routing::Routing;
use super::stack::{Identity, Prompt};
use super::{EffectMachine, Next, Route, Shared, Task};

/// A prompt that passes its result, of type `A`, on unchanged.
struct Marker<A> {
    identity: Identity,
    route: Route,
    cleanup: Shared<dyn Task>,
    result: PhantomData<fn(A)>,
}

impl EffectMachine {
    /// Installs a marker around a computation of an `A`, and gives its index.
    pub(in crate::effect) fn mark<A: Clone + 'static>(&mut self, route: Route) -> usize {
        self.install_marker::<A>(route, Shared::NONE);
        self.levels.len() - 1
    }

    /// Installs a marker that runs `cleanup`, which gives `()`, if the computation is abandoned.
    pub(in crate::effect) fn guard<A: Clone + 'static>(&mut self, cleanup: Rc<dyn Task>) {
        self.install_marker::<A>(Route::Same, Shared::new(cleanup));
    }

    fn install_marker<A: Clone + 'static>(&mut self, route: Route, cleanup: Shared<dyn Task>) {
        self.install(Rc::new(Marker::<A> {
            identity: Identity::fresh(),
            route,
            cleanup,
            result: PhantomData,
        }));
    }
}

impl<A: Clone + 'static> Prompt for Marker<A> {
    fn identity(&self) -> Identity {
        self.identity
    }

    fn route(&self) -> &Route {
        &self.route
    }

    fn finish(
        self: Rc<Self>,
        value: &mut Lent<'_>,
        _: Routing,
        machine: &mut EffectMachine,
    ) -> Next {
        drop(self);
        machine.give::<A>(value.take())
    }

    fn cleanup(&self) -> Next {
        self.cleanup.clone().take()
    }
}
