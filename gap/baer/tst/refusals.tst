gap> START_TEST("refusals.tst");
gap> read := {options, text} -> BaerTestCommand(Concatenation(["convert", "--to", "gap"], options), text);;

# A group is taken just when it is a p-group, however it is given.
gap> printers := [
>   function(G) Display(G); end,
>   function(G) Display(Image(IsomorphismFpGroup(G))); end,
>   function(G) Print(Image(IsomorphismPermGroup(G))); end,
>   function(G) Print(Group(List(GeneratorsOfGroup(Image(IsomorphismPermGroup(G))),
>     x -> PermutationMat(x, LargestMovedPoint(Image(IsomorphismPermGroup(G))), GF(3))))); end,
>   function(G) Print(MultiplicationTable(G)); end];;
gap> groups := Concatenation(List([8, 18, 27, 81], AllSmallGroups));;
gap> Filtered(Cartesian(groups, printers),
>   pair -> (read([], BaerTestPrinted(function() pair[2](pair[1]); end)) <> "") <> IsPGroup(pair[1]));
[  ]

# Random finite presentations near class 2 and exponent 3: what is taken is the group itself, and --quotient is GAP's quotient.
gap> F := FreeGroup("a", "b", "c", "d");; g := GeneratorsOfGroup(F);;
gap> pairs := List(Combinations(g, 2), pair -> Comm(pair[1], pair[2]));;
gap> laws := Concatenation(List(g, x -> x^3), ListX(pairs, g, Comm));;
gap> word := letters -> Product([1 .. Random(1, 3)], i -> Random(letters)^Random([1, -1, 2]));;
gap> size := text -> Size(BaerTestValue(text, "G"));;
gap> taken := 0;; wrong := [];;
gap> for round in [1 .. 60] do
>   relators := Concatenation(Filtered(laws, x -> Random(1, 15) > 1), List([1 .. Random(2, 4)], i -> word(pairs)),
>     [Random(g) / word(Concatenation(g, pairs))]);
>   text := Concatenation("generators = [a, b, c, d] relators = ", String(Filtered(relators, x -> not IsOne(x))));
>   order := Size(F / Concatenation(relators, laws));
>   if size(read(["--quotient", "--prime", "3"], text)) <> order then Add(wrong, text); fi;
>   if read([], text) <> "" then
>     taken := taken + 1;
>     if Size(F / relators) <> size(read([], text)) then Add(wrong, text); fi;
>   fi;
> od;
gap> wrong;
[  ]
gap> taken in [10 .. 59];
true
gap> STOP_TEST("refusals.tst");
