//! A pricing rule that arrives as text, calls the shop's own functions, and cannot run away.

use std::collections::HashMap;

use catawhile::host::Host;
use catawhile::prelude::*;
use catawhile::{Extended, ReadOptions};

const RULE: &str = "
    for i := 0 to len(basket) - 1 do
        try total += price(basket[i]) catch unknown++;
    if is_member(customer) && total >= 1000 then {
        audit(total / 10);
        total -= total / 10
    }";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let prices = HashMap::from([(1, 250_u32), (2, 900)]);
    let mut discounts = Vec::new();
    let mut shop = Host::new()
        .function("price", |item: u16| {
            prices.get(&item).copied().ok_or("no_such_item")
        })
        .function("is_member", |customer: u64| customer == 42)
        .function("audit", |cents: u32| discounts.push(cents));
    let limits = Limits::new().max_steps(10_000).max_bits(64);

    let rule = Stm::<Extended>::parse_with(RULE, ReadOptions::new().host(&shop))?.prepare();
    for (customer, expected) in [(42, 1260), (7, 1400)] {
        let order = State::from([("customer", customer)]).with_array("basket", [1, 2, 1, 99]);
        let end = rule.run_with(&order, Options::from(&limits).host(&mut shop))?;
        println!("customer {customer} pays {}", end["total"]);
        assert_eq!([&end["total"], &end["unknown"]], [&expected, &1]);
    }

    // A rule that is wrong, or that never ends, is stopped at its line.
    for text in [
        "total := 0;\ntotal := prise(1)",
        "total := 0;\nwhile true do total++",
    ] {
        let options = Options::from(&limits).host(&mut shop);
        let error = text
            .parse::<Stm<Extended>>()?
            .run_with(&State::new(), options)
            .unwrap_err();
        let (line, _) = error.span().ok_or("no place")?.line_and_column(text);
        println!("line {line}: {error}");
        assert_eq!(line, 2);
    }

    drop(shop);
    assert_eq!(discounts, [140]);
    Ok(())
}
