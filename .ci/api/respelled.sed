# Lines of release 0.1 that the listing now writes differently, for the same API.

# All the fields of these structs are private, so users cannot tell a tuple from braces.
s/^pub struct (am::Assembly|effectful::Environment<X: 'static>|ReadError)$/&(_)/
s/^pub struct Prepared\(_\)$/pub struct Prepared/

# `kernel` exports this fragment too, and the listing names it by that path.
/^pub (enum|fragments::)/!s/fragments::Functional/kernel::Functional/g

# A type parameter has another name.
s/Value: Into<Int>(.*)\(Name, Value\)/Number: Into<Int>\1(Name, Number)/

# The bound moved from the impl to its one method, where rustc can name a missing algebra.
s/^impl<L: Runnable> Term<Statement, L>$/impl<L: scheme::Signature> Term<Statement, L>/
s/^pub fn Term<Statement, L>::prepare\(&self\) -> Prepared$/& where L: Runnable/
