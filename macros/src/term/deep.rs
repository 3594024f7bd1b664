//! The expansion that builds a term. Each node gets its own `let`, so that a long program does not
//! become a deeply nested Rust expression.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Ident;

use super::model::{Id, Model, Spliced, TermNode};
use super::rule::{Item, Origin, Sort};

pub(super) struct Deep {
    pub(super) krate: TokenStream,
    /// A variable that holds a `PhantomData` of the language, whose own name may be shadowed here.
    pub(super) language: Ident,
}

impl ToTokens for Id {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        format_ident!("node{}", self.0, span = Span::mixed_site()).to_tokens(tokens);
    }
}

impl Deep {
    pub(super) fn expand(&self, model: &Model<'_>, root: Id) -> TokenStream {
        let Self { krate, language } = self;
        let bindings = model.nodes.iter().enumerate().map(|(number, node)| {
            let (name, value) = (Id(number), self.value(node));
            // Only leaves need the language stated. Rust infers it for other terms from their
            // children.
            let is_leaf = match node {
                TermNode::Construct(.., fields) => {
                    !(fields.iter()).any(|field| model.nodes[field.0].is_term())
                }
                _ => false,
            };
            match is_leaf {
                true => quote!(let #name = #krate::__private::in_language(#language, #value);),
                false => quote!(let #name = #value;),
            }
        });
        quote!({ #(#bindings)* #root })
    }

    fn value(&self, node: &TermNode<'_>) -> TokenStream {
        let Self { krate, language } = self;
        match node {
            // Use the span of `place`, so that the error points there if the language lacks the
            // fragment.
            TermNode::Construct(rule, place, fields) => {
                let (span, krate) = (place.first, self.crate_at(place.first));
                match rule.origin {
                    Origin::BuiltIn | Origin::Lacking => {
                        let path =
                            (rule.constructor.split("::")).map(|part| Ident::new(part, span));
                        quote_spanned!(span=> #krate::fragments #(::#path)*(#(#fields),*))
                    }
                    Origin::Spelled => {
                        let function = Ident::new(rule.constructor, span);
                        quote_spanned!(span=> #krate::__private::#function(#(#fields),*))
                    }
                    Origin::Declared {
                        fragment,
                        constructor,
                    } => {
                        let constructor = syn::Index::from(constructor);
                        quote!((#krate::__private::constructors::<#fragment, _>(#language).#constructor)(#(#fields),*))
                    }
                }
            }
            TermNode::Splice(spliced, value, place) => {
                let splice = match spliced {
                    Spliced::Output { .. } => "SpliceOutput",
                    Spliced::Field(Item::Child(Sort::Aexp)) => "SpliceAexp",
                    Spliced::Field(Item::Child(Sort::Bexp)) => "SpliceBexp",
                    Spliced::Field(Item::Child(Sort::Own(_))) => "SpliceOwn",
                    Spliced::Field(Item::Var) => "SpliceVar",
                    Spliced::Field(Item::Name) => "SpliceName",
                    Spliced::Field(Item::Int) => "SpliceInt",
                    Spliced::Field(Item::Text) => "SpliceText",
                    Spliced::Field(_) => "SpliceStm",
                };
                let splice = Ident::new(splice, Span::call_site());
                let (span, krate) = (place.last, self.crate_at(place.last));
                let call = match spliced {
                    Spliced::Output { is_line } => {
                        quote_spanned!(span=> splice_in(#language, &#value, #is_line))
                    }
                    _ if node.is_term() => quote_spanned!(span=> splice_in(#language, &#value)),
                    _ => quote_spanned!(span=> splice(&#value)),
                };
                quote_spanned!(span=> #krate::__private::#splice::#call)
            }
            TermNode::Variable(name) => quote!(#krate::Var::new(#name)),
            TermNode::Name(name) => quote!(#krate::Name::new(#name)),
            TermNode::Header(header) => header.expand(krate),
            TermNode::Text(text) => quote!(::std::string::String::from(#text)),
            TermNode::Integer(decimal) => match decimal.parse::<i64>() {
                Ok(word) => quote!(<#krate::Int as ::core::convert::From<i64>>::from(#word)),
                Err(_) => quote!(#krate::__private::numeral(#decimal)),
            },
            TermNode::List(items) => quote!(::std::vec![#(#items),*]),
            TermNode::Tuple(parts) => quote!((#(#parts,)*)),
            TermNode::Optional(Some(part)) => quote!(::core::option::Option::Some(#part)),
            TermNode::Optional(None) => quote!(::core::option::Option::None),
            TermNode::Copy(original) => quote!(::core::clone::Clone::clone(&#original)),
            TermNode::Function([name, parameters, body]) => quote!((#name, #parameters, #body)),
            TermNode::Triple {
                is_total,
                parts: [pre, program, post],
                functions,
            } => quote!(#krate::logic::WrittenTriple {
                functions: ::std::vec![#(#functions),*],
                conditions: ::core::option::Option::Some([#pre, #post]),
                program: #program,
                is_total: #is_total,
            }.embed()),
        }
    }

    /// `$crate`, with its hygiene unchanged but located at `span` for errors.
    fn crate_at(&self, span: Span) -> TokenStream {
        let moved = self.krate.clone().into_iter().map(|mut token| {
            token.set_span(token.span().located_at(span));
            token
        });
        moved.collect()
    }
}
