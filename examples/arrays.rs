//! Arrays as a primitive: a fragment, an effect of its own, and a handler that checks bounds.
//! It shows how to write a primitive; for arrays on every engine, use `Extended`.

use std::collections::HashMap;

use catawhile::effect::{Free, Member, Throw, effect, row};
use catawhile::effectful::{Action, Effectful, WhileRow};
use catawhile::prelude::*;
use catawhile::{Failure, Name, Scope, Stop, Value};

#[derive(Signature)]
enum Array<K = ()> {
    #[syntax(Stm = "array" Name ":=" "[" (Aexp)","* "]")]
    Declare(Name, Vec<K>),
    #[syntax(Aexp = Name "[" Aexp "]")]
    Element(Name, K),
    #[syntax(Stm = Name "[" Aexp "]" ":=" Aexp)]
    Update(Name, K, K),
}

effect! {
    /// An index that is out of bounds is answered with `None`.
    enum Arrays {
        Create(array: Name, elements: Vec<Int>),
        Load(array: Name, index: Int) -> Option<Int>,
        Save(array: Name, index: Int, value: Int) -> Option<()>,
    }
}

// `X` is the row of the effects beyond While's. Other fragments may want others of it.
impl<X: Member<Arrays>> Algebra<Array, Action<X>> for Effectful {
    fn apply(&mut self, layer: Array<Action<X>>) -> Action<X> {
        match layer {
            Array::Declare(a, elements) => {
                let values =
                    elements
                        .into_iter()
                        .fold(Free::pure(Vec::new()), |before, element| {
                            before.bind(|mut values: Vec<Int>| {
                                Self::with(element, |n| {
                                    values.push(n);
                                    Free::pure(values)
                                })
                            })
                        });
                Self::step("array")
                    .then(values)
                    .bind(|values| Arrays::create(a, values))
                    .map(Value::from)
            }
            Array::Element(a, i) => Self::with(i, |i| Arrays::load(a, i)).bind(in_bounds),
            Array::Update(a, i, value) => Self::step("update")
                .then(Self::with(i, |i| {
                    Self::with(value, |n| Arrays::save(a, i, n))
                }))
                .bind(in_bounds),
        }
    }
}

/// An exception like any other, which the program may catch.
fn in_bounds<X: Member<Arrays>>(answer: Option<impl Into<Value>>) -> Action<X> {
    answer.map_or_else(
        || Throw::throw(Name::new("out_of_bounds")),
        |value| Free::pure(value.into()),
    )
}

language! { WithArrays = While + Array }
row! { Extra = Arrays }

fn run(text: &str) -> Result<State, Box<dyn std::error::Error>> {
    let program: Stm<WithArrays> = text.parse()?;
    let handled: Free<WhileRow, ()> = program
        .computation_with::<Extra>(Scope::Static)
        .handle_with(
            HashMap::<Name, Vec<Int>>::new(),
            |(), _| Free::pure(()),
            |operation, arrays| match operation {
                Arrays::Create(a, elements, k) => {
                    arrays.insert(a, elements);
                    k.resume(())
                }
                Arrays::Load(a, i, k) => k.resume(cell(arrays, &a, &i).cloned()),
                Arrays::Save(a, i, n, k) => k.resume(cell(arrays, &a, &i).map(|cell| *cell = n)),
            },
        );
    Ok(handled.execute(&State::new(), Options::new())?)
}

fn cell<'a>(
    arrays: &'a mut HashMap<Name, Vec<Int>>,
    array: &Name,
    index: &Int,
) -> Option<&'a mut Int> {
    arrays.get_mut(array)?.get_mut(usize::try_from(index).ok()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sorted = run("
        array a := [5, 3, 8, 1];
        for pass := 1 to 3 do
            for i := 0 to 2 do
                if a[i + 1] < a[i] then (t := a[i]; a[i] := a[i + 1]; a[i + 1] := t);
        for i := 0 to 3 do digits := 10 * digits + a[i]
    ")?;
    assert_eq!(sorted["digits"], 1358);

    let error = run("array a := [1]; x := a[1]").unwrap_err();
    let expected = Stop::Failure(Failure::Exception("out_of_bounds".into()));
    assert_eq!(error.to_string(), expected.to_string());
    println!("{error}");

    assert_eq!(
        run("array a := []; try a[-1] := 0 catch caught := 1")?["caught"],
        1
    );

    // An exception keeps the arrays as they were when it was raised, as it keeps the variables.
    let kept = run("array a := [0]; try (x := 9; a[0] := 9; raise e) catch skip; y := a[0]")?;
    assert_eq!(kept, State::from([("x", 9), ("y", 9)]));
    Ok(())
}
