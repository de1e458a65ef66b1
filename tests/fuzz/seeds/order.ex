(* An order: a code and a list of sizes. *)
symbolic width in [1,3).
Order -> Code ":" Sizes | "none"*.
Code -> ? Digit Digit named Short ? Digit Digit Digit named Long.
Digit -> ["0"-"9"].
Sizes -> ??{n in [1,infty)} (? List{n} named Length{n}).
List{n in [1,infty)} -> ? if (n = 1) then Size{width} ? if (1 < n) then Size{0} "," List{n-1}.
Size{i in [0,3)} -> ? "S" ? "M" ? "L".
constraint |productions(Code)| = 1 & not Long.
preference pref 2.0 Short.
start Order
