use catawhile::fragments::Division;
use catawhile::prelude::*;

language! { Mine = While + Division }

fn main() {}
