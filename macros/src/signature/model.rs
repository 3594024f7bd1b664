//! The annotated type, as constructors and the places where their fields hold children.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{
    Attribute, Data, DeriveInput, Error, Fields, GenericArgument, Ident, Member, Path,
    PathArguments, Type, TypeParam, parse_quote,
};

pub(super) struct Model<'a> {
    pub(super) input: &'a DeriveInput,
    pub(super) krate: Path,
    /// The type parameters other than the last, which stands for the children.
    pub(super) params: Vec<&'a TypeParam>,
    pub(super) child: Option<&'a Ident>,
    pub(super) constructors: Vec<Constructor<'a>>,
}

pub(super) struct Constructor<'a> {
    pub(super) name: &'a Ident,
    pub(super) attrs: &'a [Attribute],
    pub(super) fields: Vec<Field<'a>>,
    path: TokenStream,
}

pub(super) struct Field<'a> {
    pub(super) ty: &'a Type,
    pub(super) shape: Shape,
    /// The variable that the constructor's pattern binds it to.
    pub(super) binding: Ident,
    member: Member,
}

/// Where a type has children.
pub(super) enum Shape {
    Data,
    Child,
    /// A layer of this signature: `F::Layer<K>`.
    Layer(TokenStream),
    Tuple(Vec<Shape>),
    Vec(Box<Shape>),
    Option(Box<Shape>),
    Box(Box<Shape>),
}

impl<'a> Model<'a> {
    pub(super) fn new(input: &'a DeriveInput) -> syn::Result<Self> {
        let mut params = type_params(input)?;
        let child = params.pop().map(|param| &param.ident);
        let ty = &input.ident;
        let constructors = match &input.data {
            Data::Struct(data) => {
                vec![Constructor::new(
                    ty,
                    quote!(#ty),
                    &input.attrs,
                    &data.fields,
                    child,
                )?]
            }
            Data::Enum(data) => (data.variants.iter())
                .map(|variant| {
                    let name = &variant.ident;
                    let path = quote!(#ty::#name);
                    Constructor::new(name, path, &variant.attrs, &variant.fields, child)
                })
                .collect::<syn::Result<_>>()?,
            Data::Union(_) => {
                return Err(Error::new(ty.span(), "a signature is a struct or an enum"));
            }
        };
        Ok(Self {
            input,
            krate: crate_path(&input.attrs)?,
            params,
            child,
            constructors,
        })
    }

    /// The annotated type, with `child` as its last argument.
    pub(super) fn layer(&self, child: impl ToTokens) -> TokenStream {
        let (name, params) = (
            &self.input.ident,
            self.params.iter().map(|param| &param.ident),
        );
        match self.child {
            Some(_) => quote!(#name<#(#params,)* #child>),
            None => quote!(#name),
        }
    }

    /// The declarations of `params` for an impl. A parameter that stands for data gets a `Clone`
    /// bound, and one that stands for a signature does not.
    pub(super) fn bounded_params(&self) -> TokenStream {
        let declared = self.params.iter().map(|TypeParam { ident, bounds, .. }| {
            let clone = (!self.has_layer_of(ident)).then(|| quote!(::core::clone::Clone+));
            quote!(#ident: #clone #bounds,)
        });
        declared.collect()
    }

    fn has_layer_of(&self, signature: &Ident) -> bool {
        let mut fields = (self.constructors.iter()).flat_map(|constructor| &constructor.fields);
        fields.any(|field| field.shape.has_layer_of(signature))
    }
}

impl<'a> Constructor<'a> {
    fn new(
        name: &'a Ident,
        path: TokenStream,
        attrs: &'a [Attribute],
        fields: &'a Fields,
        child: Option<&Ident>,
    ) -> syn::Result<Self> {
        let fields = (fields.iter().zip(fields.members()).enumerate())
            .map(|(index, (field, member))| {
                Ok(Field {
                    ty: &field.ty,
                    shape: Shape::of(&field.ty, child)?,
                    binding: (field.ident.clone()).map_or_else(
                        || format_ident!("field{index}"),
                        |name| format_ident!("field_{name}"),
                    ),
                    member,
                })
            })
            .collect::<syn::Result<_>>()?;
        Ok(Self {
            name,
            attrs,
            fields,
            path,
        })
    }

    /// Binds every field to its `binding`.
    pub(super) fn pattern(&self) -> TokenStream {
        self.with(self.fields.iter().map(|field| &field.binding))
    }

    pub(super) fn wildcard(&self) -> TokenStream {
        let path = &self.path;
        quote!(#path { .. })
    }

    /// The constructor applied to `values`, which are evaluated in order.
    pub(super) fn with(&self, values: impl IntoIterator<Item = impl ToTokens>) -> TokenStream {
        let path = &self.path;
        let members = self.fields.iter().map(|field| &field.member);
        let values = values.into_iter();
        quote!(#path { #(#members: #values),* })
    }
}

impl Shape {
    fn of(ty: &Type, child: Option<&Ident>) -> syn::Result<Self> {
        let Some(name) = child.filter(|name| mentions(ty.to_token_stream(), name)) else {
            return Ok(Self::Data);
        };
        let inner = |ty| Self::of(ty, child).map(Box::new);
        match (ty, container(ty)) {
            (Type::Path(ty), _) if ty.path.is_ident(name) => Ok(Self::Child),
            (Type::Path(ty), Some((outer, Type::Path(inner))))
                if outer == "Layer" && inner.path.is_ident(name) && ty.path.segments.len() > 1 =>
            {
                Ok(Self::Layer(match &ty.qself {
                    Some(qualified) => qualified.ty.to_token_stream(),
                    None => ty.path.segments[0].to_token_stream(),
                }))
            }
            (Type::Paren(ty), _) => Self::of(&ty.elem, child),
            (Type::Group(ty), _) => Self::of(&ty.elem, child),
            (Type::Tuple(ty), _) => (ty.elems.iter().map(|ty| Self::of(ty, child)))
                .collect::<syn::Result<_>>()
                .map(Self::Tuple),
            (_, Some((outer, ty))) if outer == "Vec" => inner(ty).map(Self::Vec),
            (_, Some((outer, ty))) if outer == "Option" => inner(ty).map(Self::Option),
            (_, Some((outer, ty))) if outer == "Box" => inner(ty).map(Self::Box),
            _ => Err(Error::new_spanned(
                ty,
                format!(
                    "children (`{name}`) may stand alone, or in tuples, `Vec`, `Option`, `Box` and `F::Layer<{name}>`"
                ),
            )),
        }
    }

    fn has_layer_of(&self, signature: &Ident) -> bool {
        match self {
            Self::Data | Self::Child => false,
            Self::Layer(of) => mentions(of.clone(), signature),
            Self::Tuple(parts) => parts.iter().any(|part| part.has_layer_of(signature)),
            Self::Vec(inner) | Self::Option(inner) | Self::Box(inner) => {
                inner.has_layer_of(signature)
            }
        }
    }
}

/// Splits `Outer<Inner>` into its two parts.
fn container(ty: &Type) -> Option<(&Ident, &Type)> {
    let Type::Path(ty) = ty else { return None };
    let last = ty.path.segments.last()?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return None;
    };
    match arguments.args.first()? {
        GenericArgument::Type(inner) => Some((&last.ident, inner)),
        _ => None,
    }
}

fn mentions(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == *name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}

fn type_params(input: &DeriveInput) -> syn::Result<Vec<&TypeParam>> {
    let generics = &input.generics;
    let params: Vec<_> = generics.type_params().collect();
    if params.len() < generics.params.len() || generics.where_clause.is_some() {
        let message = "a signature takes only type parameters, and no `where` clause";
        return Err(Error::new_spanned(generics, message));
    }
    if let Some(child) = params.last().filter(|child| !child.bounds.is_empty()) {
        let message = "the last parameter stands for the children, so it takes no bounds";
        return Err(Error::new_spanned(child, message));
    }
    Ok(params)
}

fn crate_path(attrs: &[Attribute]) -> syn::Result<Path> {
    let mut path = parse_quote!(catawhile);
    for attr in attrs
        .iter()
        .filter(|attr| attr.path().is_ident("signature"))
    {
        attr.parse_nested_meta(|meta| {
            if !meta.path.is_ident("crate") {
                return Err(meta.error("expected `crate = path`"));
            }
            path = meta.value()?.parse()?;
            Ok(())
        })?;
    }
    Ok(path)
}
