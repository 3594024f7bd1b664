//! Translates the constructs of the extended language to Rust. Each counts the steps of its
//! desugaring.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use super::{Shallow, local};
use crate::term::Place;
use crate::term::model::{Id, TermNode};

/// The constructs that run on the register machine instead of as Rust. A call in Rust would use the
/// thread's stack. And a statement that overflows is run again, so its expressions must have no
/// effects.
const FOR_THE_MACHINE: [&str; 7] = [
    "routine",
    "Call",
    "Functional::apply",
    "Exceptions::",
    "Input::next",
    "Conventions::",
    "Kernel::",
];

impl<'a> Shallow<'a> {
    fn constructs(&self) -> impl Iterator<Item = (&'a str, &'a [Id])> + use<'a> {
        self.model.nodes.iter().filter_map(|node| match node {
            TermNode::Construct(rule, _, fields) => Some((rule.constructor, &fields[..])),
            _ => None,
        })
    }

    /// The parts of a list or a tuple, or the content of an option.
    pub(super) fn parts(&self, id: Id) -> &'a [Id] {
        match &self.model.nodes[id.0] {
            TermNode::List(parts) | TermNode::Tuple(parts) => parts,
            TermNode::Optional(part) => part.as_slice(),
            _ => &[],
        }
    }

    /// The name of the variable that the expression is, if it is just one.
    fn bare(&self, a: Id) -> Option<&'a str> {
        match self.construct(a).ok()? {
            ("Variable::term", _, &[x]) => self.name(x).ok(),
            _ => None,
        }
    }

    /// Adds the names that the body uses as arrays to those that the signature declares.
    pub(in crate::term) fn find_arrays(&mut self) -> syn::Result<()> {
        let is_access = |name: &str| {
            name.starts_with("Arrays::")
                || ["add_to", "subtract_from", "multiply_by"].contains(&name)
        };
        for (_, fields) in self.constructs().filter(|(name, _)| is_access(name)) {
            self.array_number(self.name(fields[0])?);
        }
        let assignments = self
            .constructs()
            .filter(|(name, _)| *name == "Assign::term");
        let copies = Vec::from_iter(
            assignments.filter_map(|(_, it)| Some([self.name(it[0]).ok()?, self.bare(it[1])?])),
        );
        while let Some(both) = copies
            .iter()
            .find(|[x, y]| self.is_array(x) != self.is_array(y))
        {
            both.iter().for_each(|name| _ = self.array_number(name));
        }
        Ok(())
    }

    /// Whether the body must be left to the register machine.
    pub(in crate::term) fn needs_machine(&self) -> bool {
        let declares_array = |&entry: &Id| match self.parts(entry) {
            [_, size, _] if !self.parts(*size).is_empty() => true,
            parts => self.name(parts[0]).is_ok_and(|x| self.is_array(x)),
        };
        self.constructs()
            .any(|(constructor, fields)| match (constructor, fields) {
                ("Block::term", &[_, procedures, _]) if !self.parts(procedures).is_empty() => true,
                ("Block::term" | "declare", _) => self.parts(fields[0]).iter().any(declares_array),
                ("Let::term", _) => self.name(fields[0]).is_ok_and(|x| self.is_array(x)),
                _ => FOR_THE_MACHINE
                    .iter()
                    .any(|start| constructor.starts_with(start)),
            })
    }

    pub(in crate::term) fn array_number(&mut self, name: &str) -> usize {
        if !self.is_array(name) {
            self.arrays.push(name.to_owned());
        }
        self.arrays
            .iter()
            .position(|known| known == name)
            .unwrap_or_default()
    }

    pub(super) fn is_array(&self, name: &str) -> bool {
        self.arrays.iter().any(|known| known == name)
    }

    fn array(&mut self, a: Id) -> syn::Result<Ident> {
        self.name(a).map(|name| array(self.array_number(name)))
    }

    /// The array that the expression is, if it is one.
    pub(super) fn whole_array(&mut self, e: Id) -> Option<Ident> {
        let name = self.bare(e).filter(|name| self.is_array(name))?;
        Some(array(self.array_number(name)))
    }

    /// Translates the statement, or returns `None` if it is not one of the extended language's.
    pub(super) fn extended_statement(
        &mut self,
        constructor: &str,
        place: Place,
        fields: &'a [Id],
    ) -> syn::Result<Option<TokenStream>> {
        let (mode, held) = (self.mode.clone(), (0..self.arrays.len()).map(array));
        let held = quote!(0 #(+ #held.len())*);
        Ok(Some(match (constructor, fields) {
            ("Assign::term", &[a, e]) if self.is_array(self.name(a)?) => {
                let from = self
                    .whole_array(e)
                    .ok_or_else(|| place.error("this gives an integer to an array"))?;
                let a = self.array(a)?;
                self.atom(quote!(#mode.admit(#from.len(), #held)?; *#a = #from.clone();))
            }
            ("Arrays::list", &[a, cells]) => {
                let cells = self.parts(cells).iter().map(|&e| self.expression(e));
                let (cells, a) = (cells.collect::<syn::Result<Vec<_>>>()?, self.array(a)?);
                self.atom(quote!(*#a = ::std::vec![#(#cells),*];))
            }
            ("Arrays::fill", &[a, size, value]) => {
                let (a, size, value) =
                    (self.array(a)?, self.expression(size)?, self.or_zero(value)?);
                self.atom(quote!(*#a = #mode.filled(#size, #value, #held)?;))
            }
            ("Arrays::set", &[a, index, e]) => {
                let (a, index, e) = (self.array(a)?, self.expression(index)?, self.expression(e)?);
                self.atom(quote!(let (index, value) = (#index, #e); let at = #mode.position(#a, &index)?; #a[at] = value;))
            }
            ("add_to" | "subtract_from" | "multiply_by", &[a, index, e]) => {
                let operation = format_ident!("{}", &constructor[..3]);
                let holding = (!self.is_plain(index)).then(|| self.atom(TokenStream::new()));
                let (a, index, e) = (self.array(a)?, self.expression(index)?, self.expression(e)?);
                let update = self.atom(quote!(let at = #mode.position(#a, &#index)?; #a[at] = #mode.#operation(&#a[at], &#e)?;));
                quote!(#holding #update)
            }
            ("Jumps::halt", _) => self.atom(quote!(return ::core::result::Result::Ok(());)),
            ("Jumps::break_" | "Jumps::continue_", _) => {
                let labels = self
                    .loops
                    .last()
                    .ok_or_else(|| place.error("this is outside any loop"))?;
                let label = labels[usize::from(constructor == "Jumps::continue_")].clone();
                self.atom(quote!(break #label;))
            }
            ("Let::term", &[x, a, body]) => self.block(&[(x, Some(a))], body)?,
            ("declare", &[variables, body]) => {
                let declared = |&entry: &Id| {
                    (
                        self.parts(entry)[0],
                        self.parts(self.parts(entry)[2]).first().copied(),
                    )
                };
                self.block(
                    &Vec::from_iter(self.parts(variables).iter().map(declared)),
                    body,
                )?
            }
            ("Simultaneous::term", &[first, others, value, values]) => {
                let names = [&[first], self.parts(others)].concat();
                let values = [&[value], self.parts(values)].concat();
                if names.len() != values.len() {
                    return Err(place.error("there must be as many values as variables"));
                }
                let (mut evaluated, held): (TokenStream, Vec<_>) =
                    (values.iter().map(|&a| self.hold(a))).collect::<syn::Result<_>>()?;
                for (x, held) in names.into_iter().zip(held) {
                    let x = self.variable(x)?;
                    evaluated.extend(self.atom(quote!(*#x = M::Int::clone(#held);)));
                }
                evaluated
            }
            ("Input::each", &[first, others]) => {
                let names = [&[first], self.parts(others)].concat();
                let read = |x: Id| {
                    self.variable(x)
                        .map(|x| self.atom(quote!(*#x = #mode.read()?;)))
                };
                names.into_iter().map(read).collect::<syn::Result<_>>()?
            }
            _ => return self.extended_loop(constructor, fields),
        }))
    }

    fn extended_loop(
        &mut self,
        constructor: &str,
        fields: &[Id],
    ) -> syn::Result<Option<TokenStream>> {
        let mode = self.mode.clone();
        let decrement = |x: &Ident| quote!(*#x = #mode.sub(#x, &M::Int::from(1))?;);
        Ok(Some(match (constructor, fields) {
            ("MoreLoops::stepping" | "MoreLoops::stepping_do", &[start, b, step, body]) => {
                let (start, b) = (self.statement(start)?, self.expression(b)?);
                let turns = self.while_loop(&b, |this| {
                    Ok([this.turn(body)?, this.statement(step)?]
                        .into_iter()
                        .collect())
                })?;
                quote!(#start #turns)
            }
            ("MoreLoops::downto", &[x, first, last, body]) => {
                let ((before, first), (after, last), x) =
                    (self.hold(first)?, self.hold(last)?, self.variable(x)?);
                let start = self.atom(quote!(*#x = M::Int::clone(#first);));
                let turns = self.while_loop(&quote!(*#x >= *#last), |this| {
                    Ok([this.turn(body)?, this.atom(decrement(&x))]
                        .into_iter()
                        .collect())
                })?;
                quote!(#before #after #start #turns)
            }
            ("MoreLoops::count" | "MoreLoops::times", &[a, body]) => {
                let (start, left) = self.hold(a)?;
                let turns = self.while_loop(&quote!(*#left > M::Int::from(0)), |this| {
                    Ok([this.atom(decrement(&left)), this.turn(body)?]
                        .into_iter()
                        .collect())
                })?;
                quote!(#start #turns)
            }
            ("MoreLoops::do_while", &[body, b]) => self.repeat(body, b, &quote!(!))?,
            _ => return Ok(None),
        }))
    }

    /// Translates the expression, or returns `None` if it is not one of the extended language's.
    pub(super) fn extended_expression(
        &mut self,
        constructor: &str,
        fields: &[Id],
    ) -> syn::Result<Option<TokenStream>> {
        let (krate, mode) = (self.krate, self.mode.clone());
        Ok(Some(match (constructor, fields) {
            ("Arrays::length", &[a]) => self
                .array(a)
                .map(|a| quote!(M::Int::from(#a.len() as i64)))?,
            ("Arrays::get", &[a, index]) => {
                let (a, index) = (self.array(a)?, self.expression(index)?);
                quote!(M::Int::clone(&#a[#mode.position(#a, &#index)?]))
            }
            ("Builtins::abs", &[a]) => {
                let a = self.expression(a)?;
                quote!((match #a { n if n < M::Int::from(0) => #mode.sub(&M::Int::from(0), &n)?, n => n }))
            }
            ("Builtins::min" | "Builtins::max" | "Power::term", &[a, b]) => {
                let (a, b) = (self.expression(a)?, self.expression(b)?);
                match constructor {
                    "Builtins::min" => quote!(::core::cmp::min(#a, #b)),
                    "Builtins::max" => quote!(::core::cmp::max(#a, #b)),
                    _ => quote!(#mode.apply(#krate::extended::Power::operator(), [#a, #b])?),
                }
            }
            ("Builtins::select" | "Functional::conditional", &[b, yes, no]) => {
                let (b, yes, no) = (
                    self.expression(b)?,
                    self.expression(yes)?,
                    self.expression(no)?,
                );
                quote!((if #b { #yes } else { #no }))
            }
            _ => return Ok(None),
        }))
    }

    /// Wraps a loop in the labelled block that `break` leaves.
    pub(super) fn looping(
        &mut self,
        whole: impl FnOnce(&mut Self) -> syn::Result<TokenStream>,
    ) -> syn::Result<TokenStream> {
        let label =
            |role| Lifetime::new(&format!("'{role}{}", self.loops.len()), Span::mixed_site());
        let [end, turn] = ["end", "turn"].map(label);
        self.loops.push([end.clone(), turn]);
        let whole = whole(self)?;
        self.loops.pop();
        Ok(quote!(#end: { #whole }))
    }

    /// Wraps the innermost loop's body in the labelled block that `continue` leaves.
    pub(super) fn turn(&mut self, body: Id) -> syn::Result<TokenStream> {
        let (label, body) = (
            self.loops.last().map(|[_, turn]| turn.clone()),
            self.statement(body)?,
        );
        Ok(quote!(#label: { #body }))
    }

    /// Returns the code that evaluates `a` into a new temporary, and that temporary.
    fn hold(&mut self, a: Id) -> syn::Result<(TokenStream, Ident)> {
        let (a, held) = (self.expression(a)?, local(self.new_local()));
        Ok((self.atom(quote!(*#held = #a;)), held))
    }

    fn or_zero(&mut self, optional: Id) -> syn::Result<TokenStream> {
        (self.parts(optional).first()).map_or(Ok(quote!(M::Int::from(0))), |&a| self.expression(a))
    }

    /// Whether the expression has only constructs of `While`, and arrays.
    fn is_plain(&self, a: Id) -> bool {
        const OTHERS: [&str; 3] = ["Builtins::", "Power::", "Functional::"];
        let Ok((constructor, _, fields)) = self.construct(a) else {
            return false;
        };
        !OTHERS.iter().any(|start| constructor.starts_with(start))
            && fields
                .iter()
                .all(|&field| !self.model.nodes[field.0].is_term() || self.is_plain(field))
    }
}

pub(super) fn array(number: usize) -> Ident {
    format_ident!("array{number}", span = Span::mixed_site())
}
