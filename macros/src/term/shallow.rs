//! The expansion that runs a program: Rust's own statements, in the terms of the library's
//! `machine/shallow.rs`. It counts the steps of the direct semantics.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::Place;
use super::model::{Id, Model, Node};

pub(super) struct Shallow<'a> {
    krate: &'a TokenStream,
    model: &'a Model<'a>,
    pub(super) globals: Vec<String>,
    /// The local variables in scope, with their numbers among all the locals.
    scope: Vec<(&'a str, usize)>,
    locals: usize,
    /// The number of the last evaluation so far. The first is 1.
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
        Ok(quote! {
            #[inline(always)]
            fn run<M: #krate::__private::shallow::Mode>(#mode: &mut M, [#(#names),*]: &mut [M::Int; #count])
                -> ::core::result::Result<(), #krate::__private::shallow::Halt>
            {
                #body
                ::core::result::Result::Ok(())
            }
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
        all.extend(match self.construct(id)? {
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
                self.while_loop(&b, |this| this.statement(body))?
            }
            ("Loops::repeat", _, &[body, b]) => {
                let (body, b, at) = (
                    self.statement(body)?,
                    self.expression(b)?,
                    self.evaluation(),
                );
                quote!(loop { #step #body #step if !#mode.reaches(#at) || #b { break } } #step)
            }
            ("Loops::for_", _, &[x, first, last, body]) => {
                let (x, first, last) = (
                    self.variable(x)?,
                    self.expression(first)?,
                    self.expression(last)?,
                );
                let bound = local(self.new_local());
                let start = self.atom(quote!((*#x, *#bound) = (#first, #last);));
                let turns = self.while_loop(&quote!(*#x <= *#bound), |this| {
                    let body = this.statement(body)?;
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
                self.write(operand.first(), constructor.ends_with("line"))?
            }
            ("Block::term", place, &[variables, procedures, body]) => {
                match [variables, procedures].map(|list| &self.model.nodes[list.0]) {
                    [Node::List(variables), Node::List(none)] if none.is_empty() => {
                        self.block(variables, body)?
                    }
                    _ => return Err(refusal("proc", place)),
                }
            }
            (other, place, _) => return Err(refusal(other, place)),
        });
        Ok(all)
    }

    /// A step, and then an evaluation with its effect.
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
        let ((test, body), step) = (self.guarded(b, body)?, self.step());
        Ok(quote!(while { #step #test } { #body } #step))
    }

    /// A body, and the test for entering it: `b`, or while skipping, whether the way ends within it.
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

    fn write(&mut self, operand: Option<&Id>, is_line: bool) -> syn::Result<TokenStream> {
        let value = match operand.map(|id| (*id, &self.model.nodes[id.0])) {
            None => quote!(""),
            Some((_, Node::Text(text))) => quote!(#text),
            Some((operand, _)) => self.expression(operand)?,
        };
        let (mode, form) = (self.mode.clone(), if is_line { "{}\n" } else { "{}" });
        Ok(
            self.atom(
                quote!(let value = #value; #mode.write(::core::format_args!(#form, value))?;),
            ),
        )
    }

    fn block(&mut self, variables: &[Id], body: Id) -> syn::Result<TokenStream> {
        let (outer, mut all) = (self.scope.len(), TokenStream::new());
        for declaration in variables {
            let Node::Tuple(pair) = &self.model.nodes[declaration.0] else {
                unreachable!("a declaration is a variable and its value")
            };
            let (x, a) = (pair[0], pair[1]);
            let (a, name, number) = (self.expression(a)?, self.name(x)?, self.new_local());
            // A run on any other engine lists the variable, so an error here does.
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
        Ok(match (constructor, fields) {
            ("Logic::true_", _) => quote!(true),
            ("Logic::false_", _) => quote!(false),
            ("Numeral::term", &[n]) => match &self.model.nodes[n.0] {
                Node::Integer(decimal) => match decimal.parse::<i64>() {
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
            _ if constructor.starts_with("Quantified") || constructor.starts_with("Functional") => {
                return Err(place.error("only an assertion can have this"));
            }
            (_, &[a, b]) if !constructor.starts_with("Kernel") => {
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
            Node::Construct(rule, place, fields) => Ok((rule.constructor, *place, fields)),
            other => Err(no_splices(other)),
        }
    }

    fn name(&self, x: Id) -> syn::Result<&'a str> {
        match &self.model.nodes[x.0] {
            Node::Variable(name) => Ok(name),
            Node::Copy(original) => self.name(*original),
            other => Err(no_splices(other)),
        }
    }

    fn variable(&mut self, x: Id) -> syn::Result<Ident> {
        let name = self.name(x)?;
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
        "Call::term" => "call",
        other => other
            .rsplit("::")
            .next()
            .unwrap_or(other)
            .trim_end_matches('_'),
    };
    place.error(format!("`shallow!` has no `{keyword}`; `stm!` does"))
}

fn no_splices(node: &Node<'_>) -> syn::Error {
    let Node::Splice(.., place) = node else {
        unreachable!("the parser puts a term or a splice there")
    };
    place.error("`shallow!` builds no term to splice into; pass an integer as a parameter")
}
