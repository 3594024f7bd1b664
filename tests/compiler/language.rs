// A user's language, which `main.rs` has and also puts in the program that it writes.

#[derive(Signature, PartialEq)]
enum Extras<K = ()> {
    #[syntax(Aexp = Var "++")]
    Increment(Var),
    #[syntax(Aexp = "let" Var "=" Aexp bind "in" Aexp)]
    Let(Var, K, K),
    #[syntax(Aexp = "gcd" "(" Aexp "," Aexp ")")]
    Gcd(K, K),
    #[syntax(Aexp = Aexp "**" Aexp, right = 120)]
    Power(K, K),
    #[syntax(Aexp = Bexp "?" Aexp ":" Aexp, right = 45)]
    Choose(K, K, K),
    #[syntax(Stm = Name "[" Aexp "]" ":=" Aexp)]
    Store(catawhile::Name, K, K),
    #[syntax(Stm = "times" Aexp "do" Body)]
    Times(K, K),
    #[syntax(Stm = "break")]
    Break,
    #[syntax(Stm = Stm "unless" Bexp, left = 35)]
    Unless(K, K),
    #[syntax(Stm = "switch" Aexp "of" (Arm)* ("default" ":" Stm)? "end")]
    Switch(K, Vec<K>, Option<K>),
    #[syntax(Arm = "case" Aexp ":" Stm, prefix = 0)]
    Case(K, K),
    #[syntax(Stm = "declare" (Declaration)","* "in" Body)]
    Declare(Vec<K>, K),
    #[syntax(Declaration = Var (":=" Aexp)?)]
    Variable(Var, Option<K>),
    #[syntax(Stm = "return" (Aexp)?)]
    Return(Option<K>),
}

catawhile::sort! { Arm: Stm }
catawhile::sort! { Declaration: Stm }

language! {
    Mine = While + Kernel + catawhile::fragments::Quantified + catawhile::fragments::Functional + Extras
}
