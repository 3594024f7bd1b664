//! One `#[syntax(Sort = items…, binding)]`, parsed and checked against its constructor.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Ident, LitInt, LitStr, Token};

use super::model::{Constructor, Shape};
use super::sort::Sort;

pub(super) struct Notation {
    pub(super) sort: Sort,
    pub(super) items: Vec<Item>,
    pub(super) binding: Option<Binding>,
}

pub(super) enum Item {
    Token(LitStr),
    /// A child of this sort.
    Child(Sort),
    /// A child that is a single statement.
    Body,
    /// A field that is not a child, with the name of its type.
    Data(Ident),
    Bind(Span),
    /// A repeated or optional part, `( … )`.
    Part(Vec<Item>, Times),
}

pub(super) enum Times {
    /// `*`, or `","*` with a separator.
    Any(Option<LitStr>),
    /// `?`
    AtMostOnce,
}

impl Item {
    /// Whether it stands for a field.
    pub(super) fn is_hole(&self) -> bool {
        !matches!(self, Self::Token(_) | Self::Bind(_))
    }

    fn is_child(&self) -> bool {
        matches!(self, Self::Child(_) | Self::Body)
    }

    /// The item itself, or all those within it, in order.
    fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Part(within, _) => within.iter().flat_map(Self::leaves).collect(),
            leaf => vec![leaf],
        }
    }
}

pub(super) struct Binding {
    /// The library's name for it: `Left`, `Right` or `Prefix`.
    pub(super) kind: Ident,
    pub(super) level: u8,
}

const DATA: [&str; 4] = ["Var", "Name", "Int", "Text"];

impl Notation {
    pub(super) fn of(constructor: &Constructor<'_>) -> syn::Result<Option<Self>> {
        let is_syntax = |attr: &&Attribute| attr.path().is_ident("syntax");
        let mut attrs = constructor.attrs.iter().filter(is_syntax);
        let Some(attr) = attrs.next() else {
            return Ok(None);
        };
        let checked = match attrs.next() {
            Some(second) => Err(Error::new_spanned(second, "a constructor has one notation")),
            None => attr.parse_args().and_then(|notation: Self| {
                notation.check_fields(constructor)?;
                notation.check_binding()?;
                notation.check_binders()?;
                Ok(notation)
            }),
        };
        let name = constructor.name;
        let named =
            |error: Error| Error::new(error.span(), format!("bad syntax for `{name}`: {error}"));
        checked.map(Some).map_err(named)
    }

    /// The items that stand for fields, in the fields' order.
    fn holes(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.is_hole())
    }

    fn check_fields(&self, constructor: &Constructor<'_>) -> syn::Result<()> {
        let (holes, fields) = (self.holes().count(), constructor.fields.len());
        if holes != fields {
            let message = format!("it has {fields} field(s), but its notation shows {holes}");
            return Err(Error::new(constructor.name.span(), message));
        }
        for (item, field) in self.holes().zip(&constructor.fields) {
            let message = match (item, &field.shape) {
                (Item::Child(_) | Item::Body, Shape::Child) | (Item::Data(_), Shape::Data) => {
                    continue;
                }
                (Item::Part(_, Times::Any(_)), Shape::Vec(_))
                | (Item::Part(_, Times::AtMostOnce), Shape::Option(_)) => continue,
                (Item::Part(..), Shape::Data) if !item.leaves().into_iter().any(Item::is_child) => {
                    continue;
                }
                (Item::Part(_, Times::Any(_)), _) => {
                    "the notation has a repetition here, so this must be a `Vec`".to_owned()
                }
                (Item::Part(_, Times::AtMostOnce), _) => {
                    "the notation has an optional part here, so this must be an `Option`".to_owned()
                }
                (Item::Child(Sort::Own(sort)), _) => {
                    let names = DATA.join("`, `");
                    let message = format!(
                        "this is none of `{names}`, so it must be a sort, and its field the type parameter"
                    );
                    return Err(Error::new_spanned(sort, message));
                }
                (Item::Data(ty), _) => format!("the notation has `{ty}` here, so this must be one"),
                _ => "the notation has a child here, so this must be the type parameter".to_owned(),
            };
            return Err(Error::new_spanned(field.ty, message));
        }
        Ok(())
    }

    fn check_binders(&self) -> syn::Result<()> {
        let flat = self.items.iter().flat_map(Item::leaves);
        let mut has_var = false;
        for item in flat {
            match item {
                Item::Data(ty) if ty == "Var" => has_var = true,
                Item::Bind(span) if !std::mem::take(&mut has_var) => {
                    return Err(Error::new(*span, "`bind` needs a `Var` before it"));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn check_binding(&self) -> syn::Result<()> {
        let infix = self.items.first().is_some_and(Item::is_child);
        let fail = |span: Span, message| Err(Error::new(span, message));
        match (&self.items[..], &self.binding) {
            ([], _) => fail(self.sort.span(), "the notation is empty"),
            ([Item::Part(..) | Item::Bind(_), ..], _) => fail(
                self.sort.span(),
                "a notation starts with a token or a field",
            ),
            ([Item::Child(first), ..], _) if !first.is_read_as(&self.sort) => fail(
                first.span(),
                "only an expression can start with a child of another sort, and that is an expression too",
            ),
            (items, _) if infix && !matches!(items.get(1), Some(Item::Token(_))) => {
                fail(self.sort.span(), "a token must follow the first operand")
            }
            (_, None) if infix => fail(
                self.sort.span(),
                "an infix notation needs a precedence: add `, left = 90` or `, right = 90`",
            ),
            (_, Some(Binding { kind, .. })) if infix == (kind == "Prefix") => fail(
                kind.span(),
                "`left` and `right` are for notations that start with an operand, `prefix` for the others",
            ),
            _ => Ok(()),
        }
    }
}

impl Parse for Notation {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(Token![fn]) {
            return call(input);
        }
        let sort = input.parse()?;
        input.parse::<Token![=]>()?;
        let mut items = Vec::new();
        while !input.is_empty() && !input.peek(Token![,]) {
            items.push(input.parse()?);
        }
        input.parse::<Option<Token![,]>>()?;
        let binding = (!input.is_empty()).then(|| input.parse()).transpose()?;
        Ok(Self {
            sort,
            items,
            binding,
        })
    }
}

/// Parses `fn gcd(Int, bool) -> Int`, which is short for `Aexp = "gcd" "(" Aexp "," Bexp ")"`.
/// Declarative macros need this form, since they cannot make a string literal inside an attribute.
fn call(input: ParseStream<'_>) -> syn::Result<Notation> {
    input.parse::<Token![fn]>()?;
    let name: Ident = input.parse()?;
    let token = |text: &str| Item::Token(LitStr::new(text, name.span()));
    let operands;
    syn::parenthesized!(operands in input);
    let mut items = vec![token(&name.unraw().to_string()), token("(")];
    for (index, sort) in (operands.parse_terminated(sort_of_type, Token![,])?)
        .into_iter()
        .enumerate()
    {
        items.extend((index > 0).then(|| token(",")));
        items.push(Item::Child(sort));
    }
    items.push(token(")"));
    input.parse::<Token![->]>()?;
    Ok(Notation {
        sort: sort_of_type(input)?,
        items,
        binding: None,
    })
}

/// The sort of the expressions whose values have this Rust type.
fn sort_of_type(input: ParseStream<'_>) -> syn::Result<Sort> {
    let ty: Ident = input.parse()?;
    match ty.to_string().as_str() {
        "Int" => Ok(Sort::BuiltIn(Ident::new("Aexp", ty.span()))),
        "bool" => Ok(Sort::BuiltIn(Ident::new("Bexp", ty.span()))),
        _ => Err(Error::new(ty.span(), "expected `Int` or `bool`")),
    }
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(LitStr) {
            return token(input).map(Self::Token);
        }
        let span = input.span();
        if input.peek(syn::token::Paren) {
            let (inside, mut items);
            syn::parenthesized!(inside in input);
            items = Vec::new();
            while !inside.is_empty() {
                items.push(inside.parse()?);
            }
            let times = if input.parse::<Option<Token![?]>>()?.is_some() {
                Times::AtMostOnce
            } else {
                let separator = input.peek(LitStr).then(|| token(input)).transpose()?;
                let unmarked = |error: Error| Error::new(error.span(), "expected `*` or `?`");
                input.parse::<Token![*]>().map_err(unmarked)?;
                Times::Any(separator)
            };
            if matches!(items[..], [] | [Self::Bind(_) | Self::Part(..), ..]) {
                let message = "a repeated or optional part starts with a token or a field";
                return Err(Error::new(span, message));
            }
            return Ok(Self::Part(items, times));
        }
        let Ok(sort) = input.parse::<Sort>() else {
            let names = DATA.join("`, `");
            let message = format!("expected a quoted token, a sort, `Body`, `{names}` or `bind`");
            return Err(Error::new(span, message));
        };
        let name = match &sort {
            Sort::Own(path) => path.get_ident(),
            Sort::BuiltIn(_) => None,
        };
        Ok(match name {
            Some(name) if name == "bind" => Self::Bind(span),
            Some(name) if name == "Body" => Self::Body,
            Some(name) if DATA.iter().any(|ty| name == ty) => Self::Data(name.clone()),
            _ => Self::Child(sort),
        })
    }
}

fn token(input: ParseStream<'_>) -> syn::Result<LitStr> {
    let token: LitStr = input.parse()?;
    if !is_one_token(&token.value()) {
        return Err(Error::new(
            token.span(),
            "a token is one word, or one run of symbols",
        ));
    }
    Ok(token)
}

fn is_one_token(text: &str) -> bool {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let in_symbol = |c: char| !in_word(c) && !c.is_whitespace() && !"'\"`".contains(c);
    text.starts_with(|c: char| !c.is_numeric())
        && (text.chars().all(in_word) || text.chars().all(in_symbol))
}

impl Parse for Binding {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let word: Ident = input.parse()?;
        let kind = match word.to_string().as_str() {
            "left" => "Left",
            "right" => "Right",
            "prefix" => "Prefix",
            _ => {
                return Err(Error::new(
                    word.span(),
                    "expected `left`, `right` or `prefix`",
                ));
            }
        };
        input.parse::<Token![=]>()?;
        let level = input.parse::<LitInt>()?.base10_parse()?;
        input.parse::<Option<Token![,]>>()?;
        let kind = Ident::new(kind, word.span());
        Ok(Self { kind, level })
    }
}
