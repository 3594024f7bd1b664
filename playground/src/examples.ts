// The menu of examples. Each opens in the view that shows its point.

import { BLANK, type Workspace } from "./workspace.ts";

export interface Example {
  topic: string;
  name: string;
  work: Workspace;
}

const example = (topic: string, name: string, settings: Partial<Workspace>, program: string): Example => ({
  topic,
  name,
  work: { ...BLANK, ...settings, program: program.trimStart() },
});

const factorial = example(
  "First programs",
  "Factorial",
  { state: "x = 5" },
  `
// Leaves the factorial of x in y.
y := 1;
while !(x = 1) do (
  y := y * x;
  x := x - 1
)
`,
);

export const OPENING = factorial.work;

export const EXAMPLES: Example[] = [
  example(
    "First programs",
    "Swap",
    { state: "x = 5, y = 7", view: "tree" },
    `
// Swaps x and y, by way of z.
(z := x; x := y); y := z
`,
  ),
  factorial,
  example(
    "First programs",
    "Euclid's algorithm",
    { state: "x = 12, y = 18", view: "steps" },
    `
// Finds the greatest common divisor.
while x != y do
  if x > y then x := x - y
  else y := y - x
`,
  ),
  example(
    "First programs",
    "Input and output",
    { input: "3 1 4 1 5 0" },
    `
// Adds up the input, until a 0.
read n;
while n != 0 do (
  sum := sum + n;
  read n
);
write "The sum is ";
print sum
`,
  ),
  example(
    "Semantics",
    "The abstract machine",
    { state: "x = 3", view: "steps", stepper: "am" },
    `
// Step forward, and watch the stack.
y := (x + 1) * (x - 1);
if y <= 5 then z := 0 else z := 1
`,
  ),
  example(
    "Semantics",
    "A sequence to mark",
    {
      state: "x = 5, y = 7",
      view: "marking",
      sequence: `s = [x -> 5, y -> 7]
   <z := x; x := y; y := z, s>
=> <x := y; y := z, s[z -> 5]>
=> <y := z, [x -> 5, y -> 7, z -> 5]>
=> [x -> 7, y -> 5, z -> 5]
`,
    },
    `
// One step of the sequence is wrong.
// Can you mend it?
z := x; x := y; y := z
`,
  ),
  example(
    "Semantics",
    "A race",
    { view: "graph" },
    `
// The result depends on how the two
// sides interleave.
x := 1 par (x := 2; x := x + 2)
`,
  ),
  example(
    "Semantics",
    "A choice that may loop",
    { view: "graph" },
    `
// The natural semantics hides the
// loop. The graph shows it.
(while true do skip) or (x := 2; x := x + 2)
`,
  ),
  example(
    "Semantics",
    "Scope rules",
    {},
    `
// y is 5 under static scope, 10 under
// mixed, and 6 under dynamic.
begin
  var x := 0;
  proc p is x := x * 2;
  proc q is call p;
  begin
    var x := 5;
    proc p is x := x + 1;
    call q;
    y := x
  end
end
`,
  ),
  example(
    "Larger programs",
    "Insertion sort",
    { state: "a = [5, 2, 4, 1, 3]" },
    `
// Moves each cell left to its place.
for i := 1 to len(a) - 1 do (
  j := i;
  while j > 0 && a[j - 1] > a[j] do (
    t := a[j];
    a[j] := a[j - 1];
    a[j - 1] := t;
    j := j - 1
  )
)
`,
  ),
  example(
    "Larger programs",
    "Recursion",
    { state: "n = 20" },
    `
// Fibonacci numbers, the slow way.
fun fib(k) {
  if k < 2 then return k;
  return fib(k - 1) + fib(k - 2)
}

f := fib(n)
`,
  ),
  example(
    "Verification",
    "A proof",
    { state: "x = 17, y = 5", view: "verify" },
    `
// Division. The verifier finds the
// invariant and the variant itself.
[x >= 0 && y > 0]
q := 0;
r := x;
while r >= y do (
  r := r - y;
  q := q + 1
)
[x = q * y + r && 0 <= r && r < y]
`,
  ),
  example(
    "Verification",
    "A refutation",
    { state: "x = -3", view: "verify" },
    `
// Is |x| always positive?
{true}
if x < 0 then y := -x else y := x
{y > 0}
`,
  ),
];
