//! Assertions in SMT-LIB, as an algebra. Variables and functions are numbered, so that nothing that
//! a user wrote reaches the solver as text.

use std::collections::{HashMap, LinkedList};

use crate::logic::Function;
use crate::logic::assertion::{Annotated, Tree};
use crate::logic::encoding::{FILL, GET, LEN, STORE, is_built_in};
use crate::logic::functions::Functions;
use crate::runtime::{Int, Name, Var};
use crate::scheme::{Signature, junction};
use crate::syntax::fragments::{
    Add, Compare, Division, Functional, Logic, Mul, Negate, Numeral, Or, Quantified, Relation, Sub,
    Variable,
};

/// SMT-LIB's division is Euclidean, which rounds down only for a positive divisor.
const FLOOR: &str = "\
(define-fun fdiv ((a Int) (b Int)) Int (ite (< b 0) (div (- a) (- b)) (div a b)))
(define-fun fmod ((a Int) (b Int)) Int (ite (< b 0) (- (mod (- a) (- b))) (mod a b)))
";

/// An array is encoded as an integer handle, so that every variable has the sort `Int`. The handle
/// 0 is an empty array. An out-of-bounds read has an unconstrained value.
const ARRAYS: &str = "\
(declare-fun cells (Int) (Array Int Int))
(declare-fun size (Int) Int)
(declare-fun outside (Int) Int)
(declare-fun stored (Int Int Int) Int)
(declare-fun filled (Int Int) Int)
(define-fun nat ((n Int)) Int (ite (< n 0) 0 n))
(define-fun len ((a Int)) Int (ite (= a 0) 0 (nat (size a))))
(define-fun get ((c (Array Int Int)) (n Int) (i Int)) Int (ite (and (<= 0 i) (< i n)) (select c i) (outside i)))
";

/// Translates the terms of one query, and records the variables and theories that they use.
pub(in crate::logic) struct Script<'f> {
    functions: &'f Functions,
    numbers: HashMap<Var, usize>,
    pub(in crate::logic) variables: Vec<Var>,
    /// Whether every term so far is in quantifier-free linear arithmetic.
    pub(in crate::logic) is_simple: bool,
    has_arrays: bool,
}

struct Text {
    /// A linked list appends in O(1), so a term does not copy the text of its subterms.
    pieces: LinkedList<String>,
    /// If the term is a numeral, whether that is positive.
    sign: Option<bool>,
    /// If the term constructs an array, the terms for that array's cells and length.
    contents: Option<Box<[String; 2]>>,
}

impl Text {
    /// The term, and the cells and the length of the array that it stands for.
    fn into_array(self) -> [String; 3] {
        let whole = String::from_iter(self.pieces);
        let opaque = || [format!("(cells {whole})"), format!("(len {whole})")];
        let [cells, length] = self.contents.map_or_else(opaque, |contents| *contents);
        [whole, cells, length]
    }

    fn array([whole, cells, length]: [String; 3]) -> Self {
        Self {
            contents: Some(Box::new([cells, length])),
            ..atom(whole)
        }
    }
}

fn fill(size: &str, value: &str) -> [String; 3] {
    [
        format!("(filled {size} {value})"),
        format!("((as const (Array Int Int)) {value})"),
        format!("(nat {size})"),
    ]
}

fn store([whole, cells, length]: [String; 3], index: &str, value: &str) -> [String; 3] {
    let whole = format!("(stored {whole} {index} {value})");
    [whole, format!("(store {cells} {index} {value})"), length]
}

/// Translates an array operation. Its number of arguments has already been checked.
fn access(name: &str, arguments: Vec<Text>) -> Text {
    let text = |argument: Text| String::from_iter(argument.pieces);
    let mut arguments = arguments.into_iter();
    let array = matches!(name, GET | LEN | STORE).then(|| arguments.next().map(Text::into_array));
    match (
        name,
        array.flatten(),
        &Vec::from_iter(arguments.map(text))[..],
    ) {
        (LEN, Some([.., length]), _) => atom(length),
        (GET, Some([_, cells, length]), [index]) => atom(format!("(get {cells} {length} {index})")),
        (STORE, Some(array), [index, value]) => Text::array(store(array, index, value)),
        (FILL, _, [size, value]) => Text::array(fill(size, value)),
        (_, _, values) => {
            // This is an array literal. Write all the opening brackets at once, since wrapping the
            // text for each cell would take quadratic time.
            let count = values.len();
            let stores =
                String::from_iter(values.iter().enumerate().map(|(i, v)| format!(" {i} {v})")));
            let [whole, cells, length] = fill(&count.to_string(), "0");
            Text::array([
                "(stored ".repeat(count) + &whole + &stores,
                "(store ".repeat(count) + &cells + &stores,
                length,
            ])
        }
    }
}

/// Translates `m = n`. The handle of a constructed array is uninterpreted, so if either side
/// constructs one, the cells and the lengths are equated too.
fn equal(m: Text, n: Text) -> Text {
    if m.contents.is_none() && n.contents.is_none() {
        return call("=", [m, n]);
    }
    let parts = m.into_array().into_iter().zip(n.into_array());
    call("and", parts.map(|(m, n)| atom(format!("(= {m} {n})"))))
}

fn atom(text: String) -> Text {
    Text {
        pieces: [text].into(),
        sign: None,
        contents: None,
    }
}

fn call(head: &str, arguments: impl IntoIterator<Item = Text>) -> Text {
    let mut whole = atom(format!("({head}"));
    for mut argument in arguments {
        whole.pieces.push_back(" ".to_owned());
        whole.pieces.append(&mut argument.pieces);
    }
    whole.pieces.push_back(")".to_owned());
    whole
}

fn numeral(n: &Int) -> Text {
    let text = if *n < 0 {
        format!("(- {})", -n)
    } else {
        n.to_string()
    };
    Text {
        sign: Some(*n > 0),
        ..atom(text)
    }
}

impl<'f> Script<'f> {
    pub(in crate::logic) fn new(functions: &'f Functions) -> Self {
        Self {
            functions,
            numbers: HashMap::new(),
            variables: Vec::new(),
            is_simple: true,
            has_arrays: false,
        }
    }

    pub(in crate::logic) fn variable(&mut self, var: &Var) -> String {
        let number = *self.numbers.entry(var.clone()).or_insert_with(|| {
            self.variables.push(var.clone());
            self.variables.len() - 1
        });
        format!("v{number}")
    }

    /// The variables as the parameters of a function or a quantifier.
    pub(in crate::logic) fn binders<'v>(
        &mut self,
        variables: impl IntoIterator<Item = &'v Var>,
    ) -> String {
        variables
            .into_iter()
            .map(|var| format!("({} Int)", self.variable(var)))
            .collect()
    }

    pub(in crate::logic) fn term(&mut self, expression: &Tree) -> String {
        String::from_iter(expression.cata(|layer| self.layer(layer)).pieces)
    }

    /// The definitions that precede all terms: floor division and the triple's functions. The
    /// functions are left uninterpreted unless `defines_functions` is set.
    pub(in crate::logic) fn preamble(&mut self, defines_functions: bool) -> String {
        let mut text = FLOOR.to_owned();
        for (index, function) in self.functions.of_operators.iter().enumerate() {
            text += &format!(
                "(declare-fun op{index} ({}) Int)\n",
                " Int".repeat(function.arity())
            );
        }
        for (
            index,
            Function {
                parameters, body, ..
            },
        ) in self.functions.defined.iter().enumerate()
        {
            text += &match defines_functions {
                true => format!(
                    "(define-fun-rec f{index} ({}) Int {})\n",
                    self.binders(parameters),
                    self.term(body.as_fix())
                ),
                false => format!(
                    "(declare-fun f{index} ({}) Int)\n",
                    " Int".repeat(parameters.len())
                ),
            };
        }
        text
    }

    /// The array declarations, if any term so far needs them. They must precede the preamble.
    pub(in crate::logic) fn theory(&self) -> &'static str {
        if self.has_arrays { ARRAYS } else { "" }
    }

    /// Declares every variable that has been used so far.
    pub(in crate::logic) fn declarations(&self) -> String {
        (0..self.variables.len())
            .map(|number| format!("(declare-const v{number} Int)\n"))
            .collect()
    }

    /// A function's SMT-LIB name. That of an operator is uninterpreted unless the triple defines
    /// it.
    fn function(&self, name: &Name) -> String {
        let Functions {
            defined,
            of_operators,
        } = self.functions;
        if let Some(index) = defined.iter().position(|each| each.name == *name) {
            return format!("f{index}");
        }
        let index = of_operators.iter().position(|each| each.name == *name);
        format!("op{}", index.expect("calls were checked"))
    }

    fn layer(&mut self, layer: <Annotated as Signature>::Layer<Text>) -> Text {
        let script = std::cell::RefCell::new(self);
        let hard = |text| {
            script.borrow_mut().is_simple = false;
            text
        };
        let divide = |names: [&str; 2], m, n: Text| match n.sign {
            Some(true) => call(names[0], [m, n]),
            _ => hard(call(names[1], [m, n])),
        };
        let quantify = |word: &str, x, b| {
            let head = format!("{word} ({})", script.borrow_mut().binders([&x]));
            hard(call(&head, [b]))
        };
        junction!(
            |Numeral(n)| numeral(&n),
            |Variable(x)| atom(script.borrow_mut().variable(&x)),
            |Add(m, n)| call("+", [m, n]),
            |Sub(m, n)| call("-", [m, n]),
            |Mul(m, n): Mul<Text>| if m.sign.or(n.sign).is_some() { call("*", [m, n]) } else { hard(call("*", [m, n])) },
            |layer: Logic<Text>| match layer {
                Logic::True => atom("true".to_owned()),
                Logic::False => atom("false".to_owned()),
                Logic::Not(b) => call("not", [b]),
                Logic::And(b1, b2) => call("and", [b1, b2]),
            },
            |layer: Compare<Text>| match layer {
                Compare::Equal(m, n) => equal(m, n),
                Compare::AtMost(m, n) => call("<=", [m, n]),
            },
            |Negate(n)| call("-", [n]),
            |Or(b1, b2)| call("or", [b1, b2]),
            |layer: Relation<Text>| match layer {
                Relation::Unequal(m, n) => call("not", [equal(m, n)]),
                Relation::Less(m, n) => call("<", [m, n]),
                Relation::Greater(m, n) => call(">", [m, n]),
                Relation::AtLeast(m, n) => call(">=", [m, n]),
            },
            |layer: Division<Text>| match layer {
                Division::Div(m, n) => divide(["div", "fdiv"], m, n),
                Division::Rem(m, n) => divide(["mod", "fmod"], m, n),
            },
            |layer: Quantified<Text>| match layer {
                Quantified::Implies(b1, b2) => call("=>", [b1, b2]),
                Quantified::Forall(x, b) => quantify("forall", x, b),
                Quantified::Exists(x, b) => quantify("exists", x, b),
            },
            |layer: Functional<Text>| match layer {
                Functional::Conditional(b, yes, no) => call("ite", [b, yes, no]),
                Functional::Apply(name, arguments) if is_built_in(name.as_str(), arguments.len()) => {
                    script.borrow_mut().has_arrays = true;
                    access(name.as_str(), arguments)
                }
                Functional::Apply(name, arguments) => {
                    let head = script.borrow().function(&name);
                    if arguments.is_empty() { atom(head) } else { call(&head, arguments) }
                }
            };
            else |_| unreachable!("an expression has no statement in it")
        )(layer)
    }
}
