//! Prints the public API that a file of rustdoc's JSON describes, an item a line.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let json = std::env::args().nth(1).ok_or("name the JSON file")?;
    let api = public_api::Builder::from_rustdoc_json(json)
        .omit_blanket_impls(true)
        .build()?;
    // The other auto traits follow from these, or are not promised.
    let unpromised = ["Freeze", "Unpin", "UnwindSafe"];
    let lines = api
        .items()
        .map(|item| item.to_string().replace("catawhile::", ""));
    for line in lines.filter(|line| !unpromised.iter().any(|name| line.contains(name))) {
        println!("{line}");
    }
    Ok(())
}
