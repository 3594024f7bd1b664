//! Prints the public API that a file of rustdoc's JSON describes, an item a line.

use std::collections::{BTreeSet, HashSet};

/// These follow from `Send` and `Sync`, or are only for the macros.
const UNPROMISED: [&str; 5] = [
    "__Asker",
    "Freeze",
    "Unpin",
    "UnwindSafe",
    "StructuralPartialEq",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let json = std::env::args().nth(1).ok_or("name the JSON file")?;
    let api = public_api::Builder::from_rustdoc_json(json)
        .omit_blanket_impls(true)
        .build()?;

    // The trait says what its methods are, so an impl's need not be listed.
    let is_trait_impl = |line: String| line.starts_with("impl") && line.contains(" for ");
    let impls = api.items().filter(|item| is_trait_impl(item.to_string()));
    let impls: HashSet<_> = impls.map(|item| item.id()).collect();
    let is_listed = |item: &&public_api::PublicItem| {
        let line = item.to_string();
        let is_method = line.starts_with("pub fn")
            && item
                .parent_id()
                .is_some_and(|parent| impls.contains(&parent));
        !is_method && !UNPROMISED.iter().any(|name| line.contains(name))
    };
    let mut seen = BTreeSet::new();
    for line in api
        .items()
        .filter(is_listed)
        .map(|item| shortened(&item.to_string()))
    {
        if seen.insert(line.clone()) {
            println!("{line}");
        }
    }
    Ok(())
}

/// Without the paths of other crates' items, which they may change.
fn shortened(line: &str) -> String {
    let is_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let pieces = line
        .split_inclusive(|c| !is_path(c))
        .map(|piece| match piece.split_once("::") {
            Some(("catawhile", ours)) => ours,
            Some(("core" | "alloc" | "std" | "frunk_core" | "serde_core", theirs)) => {
                theirs.rsplit("::").next().unwrap_or(theirs)
            }
            _ => piece,
        });
    pieces.collect()
}
