//! The expansion that runs a program as Rust statements, which call the library's
//! `machine/shallow/`. It counts the same steps as the direct semantics.

mod extended;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::Place;
use super::model::{Id, Model, TermNode};

pub(super) struct Shallow<'a> {
    krate: &'a TokenStream,
    model: &'a Model<'a>,
    pub(super) globals: Vec<String>,
    pub(super) arrays: Vec<String>,
    /// For each enclosing loop, the labels of the blocks that `break` and `continue` leave.
    loops: Vec<[syn::Lifetime; 2]>,
    /// The local variables in scope, with their numbers among all the locals.
    scope: Vec<(&'a str, usize)>,
    locals: usize,
    /// The number of the last evaluation so far, from 1. After an overflow the body resumes at such
    /// a number.
    evaluations: u32,
    mode: Ident,
}

impl<'a> Shallow<'a> {
    pub(super) fn new(krate: &'a TokenStream, model: &'a Model<'a>) -> Self {
        let mode = Ident::new("mode", Span::mixed_site());
        Self {
            krate,
            model,
            globals: Vec::new(),
            arrays: Vec::new(),
            loops: Vec::new(),
            scope: Vec::new(),
            locals: 0,
            evaluations: 0,
            mode,
        }
    }

    pub(super) fn global(&mut self, name: &str) -> usize {
        self.globals
            .iter()
            .position(|known| known == name)
            .unwrap_or_else(|| {
                self.globals.push(name.to_owned());
                self.globals.len() - 1
            })
    }

    pub(super) fn variables(&self) -> usize {
        self.globals.len() + self.locals
    }

    /// The method `run` of the library's `Body`.
    pub(super) fn run(&mut self, root: Id) -> syn::Result<TokenStream> {
        let body = self.statement(root)?;
        let names = (0..self.globals.len())
            .map(global)
            .chain((0..self.locals).map(local));
        let (krate, mode, count) = (self.krate, &self.mode, self.variables());
        let (arrays, length) = (
            (0..self.arrays.len()).map(extended::array),
            self.arrays.len(),
        );
        Ok(quote! {
            #[inline(always)]
            fn run<M: #krate::__private::shallow::Mode>(#mode: &mut M, [#(#names),*]: &mut [M::Int; #count], [#(#arrays),*]: &mut [::std::vec::Vec<M::Int>; #length])
                -> ::core::result::Result<(), #krate::__private::shallow::Halt>
            {
                #body
                ::core::result::Result::Ok(())
            }
        })
    }

    /// Refuses splices, and the constructs that the register machine cannot run either.
    pub(super) fn check_for_machine(&self) -> syn::Result<()> {
        const LACKING: [&str; 4] = ["Choice::", "Parallel::", "Guarded::", "Quantified::"];
        self.model.nodes.iter().try_for_each(|node| match node {
            TermNode::Splice(..) => Err(no_splices(node)),
            TermNode::Construct(rule, place, _)
                if LACKING.iter().any(|it| rule.constructor.starts_with(it)) =>
            {
                Err(refusal(rule.constructor, *place))
            }
            _ => Ok(()),
        })
    }

    fn statement(&mut self, mut id: Id) -> syn::Result<TokenStream> {
        let mut all = TokenStream::new();
        while let ("Seq::term", _, &[first, rest]) = self.construct(id)? {
            all.extend(self.statement(first)?);
            id = rest;
        }
        let (krate, mode, step) = (self.krate, self.mode.clone(), self.step());
        let abort = quote!(#krate::Stop::Failure(#krate::Failure::Abort));
        let (constructor, place, fields) = self.construct(id)?;
        if let Some(extended) = self.extended_statement(constructor, place, fields)? {
            all.extend(extended);
            return Ok(all);
        }
        all.extend(match (constructor, place, fields) {
            ("Skip::term", ..) => step,
            ("Assign::term", _, &[x, a]) => {
                let (x, a) = (self.variable(x)?, self.expression(a)?);
                self.atom(quote!(*#x = #a;))
            }
            ("If::term", _, &[b, yes, no]) => {
                self.branch(b, |this| this.statement(yes), |this| this.statement(no))?
            }
            ("IfThen::term", _, &[b, yes]) => {
                self.branch(b, |this| this.statement(yes), |_| Ok(step))?
            }
            (
                "WhileDo::term"
                | "Annotation::invariant"
                | "Annotation::variant"
                | "Annotation::both",
                _,
                &[b, .., body],
            ) => {
                let b = self.expression(b)?;
                self.while_loop(&b, |this| this.turn(body))?
            }
            ("Loops::repeat", _, &[body, b]) => self.repeat(body, b, &TokenStream::new())?,
            ("Loops::for_", _, &[x, first, last, body]) => {
                let (x, first, last) = (
                    self.variable(x)?,
                    self.expression(first)?,
                    self.expression(last)?,
                );
                let bound = local(self.new_local());
                let start = self.atom(quote!((*#x, *#bound) = (#first, #last);));
                let turns = self.while_loop(&quote!(*#x <= *#bound), |this| {
                    let body = this.turn(body)?;
                    let next = this.atom(quote!(*#x = #mode.add(#x, &M::Int::from(1))?;));
                    Ok(quote!(#body #next))
                })?;
                quote!(#start #turns)
            }
            ("Abort::abort", ..) => self.atom(fail(&abort)),
            ("Abort::assert", _, &[b]) => self.require(b, &abort)?,
            ("Specification::assume", _, &[b]) => {
                self.require(b, &quote!(#krate::Stop::Discarded))?
            }
            ("Abort::assert_before", _, &[b, body]) => {
                let (check, body) = (self.require(b, &abort)?, self.statement(body)?);
                quote!(#check #body)
            }
            ("Read::term" | "Specification::havoc", _, &[x]) => {
                let x = self.variable(x)?;
                self.atom(quote!(*#x = #mode.read()?;))
            }
            (constructor, _, operand) if constructor.starts_with("Write::") => {
                self.write(constructor, operand.first())?
            }
            ("Block::term", _, &[variables, _, body]) => {
                let declared = |&pair: &Id| (self.parts(pair)[0], Some(self.parts(pair)[1]));
                self.block(
                    &Vec::from_iter(self.parts(variables).iter().map(declared)),
                    body,
                )?
            }
            (other, place, _) => return Err(refusal(other, place)),
        });
        Ok(all)
    }

    /// Code that counts a step and then runs `effect`, as one numbered evaluation.
    fn atom(&mut self, effect: TokenStream) -> TokenStream {
        let (step, at, mode) = (self.step(), self.evaluation(), &self.mode);
        quote!(#step if #mode.reaches(#at) { #effect })
    }

    fn require(&mut self, b: Id, stop: &TokenStream) -> syn::Result<TokenStream> {
        let (b, fail) = (self.expression(b)?, fail(stop));
        Ok(self.atom(quote!(if !#b { #fail })))
    }

    fn branch(
        &mut self,
        b: Id,
        yes: impl FnOnce(&mut Self) -> syn::Result<TokenStream>,
        no: impl FnOnce(&mut Self) -> syn::Result<TokenStream>,
    ) -> syn::Result<TokenStream> {
        let b = self.expression(b)?;
        let ((test, yes), no) = (self.guarded(&b, yes)?, no(self)?);
        Ok(quote!(if #test { #yes } else { #no }))
    }

    fn while_loop(
        &mut self,
        b: &TokenStream,
        body: impl FnOnce(&mut Self) -> syn::Result<TokenStream>,
    ) -> syn::Result<TokenStream> {
        self.looping(|this| {
            let ((test, body), step) = (this.guarded(b, body)?, this.step());
            Ok(quote!(while { #step #test } { #body } #step))
        })
    }

    /// `repeat body until b`, where `sign` may negate `b`.
    fn repeat(&mut self, body: Id, b: Id, sign: &TokenStream) -> syn::Result<TokenStream> {
        self.looping(|this| {
            let (body, b, at) = (this.turn(body)?, this.expression(b)?, this.evaluation());
            let (step, mode) = (this.step(), &this.mode);
            Ok(quote!(loop { #step #body #step if !#mode.reaches(#at) || #sign #b { break } } #step))
        })
    }

    /// Returns the test for entering a body, and the body. The test is `b` or, while skipping
    /// ahead, whether the resumption point is inside the body.
    fn guarded(
        &mut self,
        b: &TokenStream,
        body: impl FnOnce(&mut Self) -> syn::Result<TokenStream>,
    ) -> syn::Result<(TokenStream, TokenStream)> {
        let (at, body) = (self.evaluation(), body(self)?);
        let (step, after, mode) = (self.step(), self.evaluations + 1, &self.mode);
        Ok((
            quote!({ #step if #mode.reaches(#at) { #b } else { #mode.resumes_before(#after) } }),
            body,
        ))
    }

    fn write(&mut self, constructor: &str, operand: Option<&Id>) -> syn::Result<TokenStream> {
        let (krate, mut text) = (self.krate, String::new());
        let value = match operand.map(|id| (*id, &self.model.nodes[id.0])) {
            None => quote!(()),
            Some((_, TermNode::Text(string))) => {
                text += string;
                quote!(())
            }
            Some((operand, _)) => match self.whole_array(operand) {
                Some(array) => quote!(#krate::Array::from(&#array[..])),
                None if constructor.starts_with("Write::bool") => self.expression(operand)?,
                None => {
                    let int = self.expression(operand)?;
                    quote!(::core::convert::Into::<#krate::Int>::into(#int))
                }
            },
        };
        text.extend(constructor.ends_with("line").then_some('\n'));
        let mode = self.mode.clone();
        Ok(self.atom(quote!(let value = #krate::Value::from(#value); #mode.write(value, #text)?;)))
    }

    /// Translates a block. A variable with no initialiser starts at 0.
    fn block(&mut self, variables: &[(Id, Option<Id>)], body: Id) -> syn::Result<TokenStream> {
        let (outer, mut all) = (self.scope.len(), TokenStream::new());
        for &(x, a) in variables {
            let a = a.map_or(Ok(quote!(M::Int::from(0))), |a| self.expression(a))?;
            let (name, number) = (self.name(x)?, self.new_local());
            // Other engines list a local's name in the state, so the state in an error lists it
            // here too.
            self.global(name);
            self.scope.push((name, number));
            let x = local(number);
            all.extend(self.atom(quote!(*#x = #a;)));
        }
        all.extend(self.statement(body)?);
        self.scope.truncate(outer);
        Ok(all)
    }

    fn expression(&mut self, id: Id) -> syn::Result<TokenStream> {
        let (mode, (constructor, place, fields)) = (self.mode.clone(), self.construct(id)?);
        if let Some(extended) = self.extended_expression(constructor, fields)? {
            return Ok(extended);
        }
        if self.whole_array(id).is_some() {
            return Err(place.error("this is an array, but is used here as an integer"));
        }
        Ok(match (constructor, fields) {
            ("Logic::true_", _) => quote!(true),
            ("Logic::false_", _) => quote!(false),
            ("Numeral::term", &[n]) => match &self.model.nodes[n.0] {
                TermNode::Integer(decimal) => match decimal.parse::<i64>() {
                    Ok(word) => quote!(M::Int::from(#word)),
                    Err(_) => quote!(#mode.numeral(#decimal)?),
                },
                _ => unreachable!("a numeral holds an integer"),
            },
            ("Variable::term", &[x]) => {
                let x = self.variable(x)?;
                quote!(M::Int::clone(#x))
            }
            ("Negate::term", &[a]) => self
                .expression(a)
                .map(|a| quote!(#mode.sub(&M::Int::from(0), &#a)?))?,
            ("Logic::not", &[b]) => self.expression(b).map(|b| quote!((!#b)))?,
            _ if constructor.starts_with("Quantified") => {
                return Err(place.error("only an assertion can have this"));
            }
            (_, &[a, b]) => {
                let (a, b) = (self.expression(a)?, self.expression(b)?);
                match constructor {
                    "Add::term" => quote!(#mode.add(&#a, &#b)?),
                    "Sub::term" => quote!(#mode.sub(&#a, &#b)?),
                    "Mul::term" => quote!(#mode.mul(&#a, &#b)?),
                    "Division::div" => quote!(#mode.div(&#a, &#b)?),
                    "Division::rem" => quote!(#mode.rem(&#a, &#b)?),
                    "Logic::and" => quote!((#a && #b)),
                    "Or::term" => quote!((#a || #b)),
                    "Compare::equal" => quote!((#a == #b)),
                    "Compare::at_most" => quote!((#a <= #b)),
                    "Relation::unequal" => quote!((#a != #b)),
                    "Relation::less" => quote!((#a < #b)),
                    "Relation::greater" => quote!((#a > #b)),
                    "Relation::at_least" => quote!((#a >= #b)),
                    other => return Err(refusal(other, place)),
                }
            }
            _ => return Err(refusal(constructor, place)),
        })
    }

    fn construct(&self, id: Id) -> syn::Result<(&'a str, Place, &'a [Id])> {
        match &self.model.nodes[id.0] {
            TermNode::Construct(rule, place, fields) => Ok((rule.constructor, *place, fields)),
            other => Err(no_splices(other)),
        }
    }

    fn name(&self, x: Id) -> syn::Result<&'a str> {
        match &self.model.nodes[x.0] {
            TermNode::Variable(name) => Ok(name),
            TermNode::Copy(original) => self.name(*original),
            other => Err(no_splices(other)),
        }
    }

    fn variable(&mut self, x: Id) -> syn::Result<Ident> {
        let name = self.name(x)?;
        if self.is_array(name) {
            return Err(syn::Error::new(
                Span::call_site(),
                format!("`{name}` is an array, but is used as an integer"),
            ));
        }
        let declared = self.scope.iter().rfind(|(local, _)| *local == name);
        Ok(declared
            .map(|(_, number)| local(*number))
            .unwrap_or_else(|| global(self.global(name))))
    }

    fn new_local(&mut self) -> usize {
        self.locals += 1;
        self.locals - 1
    }

    fn evaluation(&mut self) -> u32 {
        self.evaluations += 1;
        self.evaluations
    }

    fn step(&self) -> TokenStream {
        let mode = &self.mode;
        quote!(#mode.step()?;)
    }
}

fn global(number: usize) -> Ident {
    format_ident!("global{number}", span = Span::mixed_site())
}

fn local(number: usize) -> Ident {
    format_ident!("local{number}", span = Span::mixed_site())
}

fn fail(stop: &TokenStream) -> TokenStream {
    quote!(return ::core::result::Result::Err(#stop.into());)
}

fn refusal(constructor: &str, place: Place) -> syn::Error {
    let keyword = match constructor {
        "Choice::term" => "or",
        "Guarded::alternative" | "Guarded::repetition" => "->",
        other => other
            .rsplit("::")
            .next()
            .unwrap_or(other)
            .trim_end_matches('_'),
    };
    place.error(format!("`shallow!` has no `{keyword}`; `stm!` does"))
}

fn no_splices(node: &TermNode<'_>) -> syn::Error {
    let TermNode::Splice(.., place) = node else {
        unreachable!("the parser puts a term or a splice there")
    };
    place.error("`shallow!` builds no term to splice into; pass an integer as a parameter")
}
