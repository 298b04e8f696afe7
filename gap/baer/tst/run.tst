gap> START_TEST("run.tst");
gap> ids := function(text)
>   local lines;
>   lines := SplitString(BaerTestCommand(["canon", "--run-gap"], text), "\n");
>   return List(lines, line -> SplitString(line, " ")[1]);
> end;;

# Library calls, loops, lists and cyclotomic matrices, in the order of the script. Steps and second names are left out.
gap> script := "Z9 := SmallGroup(729, 469); all := []; for G in AllSmallGroups(81, Exponent, 3) do Add(all, G); od;\n\
> S := SymmetricGroup(6); P := SylowSubgroup(S, 3); F := FreeGroup(2); Print(\"noise\");\n\
> Q := F / List([F.1, F.2, F.1 * F.2, F.1 / F.2], w -> w^3);\n\
> M := Group(PermutationMat((1,2,3), 3), DiagonalMat([1, E(3), E(3)^2]));\nQUIT;\n";;
gap> ids(script) = List([[729, 469], [81, 12], [81, 15], [9, 2], [27, 3], [27, 3]], id -> BaerId(SmallGroup(id)));
true

# A p-group is an input too, unless all that the script makes of it has p-class at most 2.
gap> List(["DerivedSubgroup(P)", "P / Centre(P)"], G -> Length(ids(Concatenation("P := SmallGroup(64, 32); G := ", G, ";"))));
[ 1, 2 ]

# A map is on the group's own generators, even if those are redundant and no polycyclic sequence.
gap> script := "G := SmallGroup(729, 453); G := Group(G.1 * G.5, G.2 * G.1^2, G.6, G.1 * G.2 * G.3, G.3, G.4^2 * G.2);";;
gap> G := BaerTestValue(script, "G");; H := Image(IsomorphismPermGroup(G));;
gap> code := BaerTestCommand(["iso", "--run-gap", "--to", "gap"], script, String(H));;
gap> BaerTestIsIsomorphism(BaerTestValue(code, "baer_isomorphism")(G, H), G, H);
true

# A script with an error gives nothing, and nor does a group that is no p-group.
gap> List(["G := SmallGroup(27, 3); H := Missing(G);", "G := SmallGroup(24, 1);"], ids);
[ [  ], [  ] ]

# Nor does one that reads a file with an error, though GAP goes on after it. A name or a string is no sign of Magma.
gap> ids("l := [(1,2,3)]; Read(InputTextString(\"Missing(); Add(l, (4,5,6));\")); G := Group(l);");
[  ]
gap> ids("sub := 1; if sub<2 then Print(\"end if\"); fi; G := SmallGroup(27, 3);") = [BaerId(SmallGroup(27, 3))];
true

# Generators that were printed by name are found by name, in any order.
gap> F := FreeGroup("e", "c", "a", "d", "b");; AssignGeneratorVariables(F);;
#I  Assigned the global variables [ e, c, a, d, b ]
gap> G := F / Concatenation(List([a, b, c, d, e], x -> x^3), [b^a / (b*d), c^a / (c*e), Comm(b, c)], ListX([d, e], [a, b, c, e], Comm));;
gap> H := SmallGroup(243, 37);;
gap> text := "GrpPC : G of order 243 = 3^5\nPC-Relations:\n  c^a = c * e,\n  b^a = b * d\n";;
gap> code := BaerTestCommand(["iso", "--to", "gap"], text, BaerTestPrinted(function() Display(H); end));;
gap> BaerTestIsIsomorphism(BaerTestValue(code, "baer_isomorphism")(G, H), G, H);
true

# The package leaves no folder for GAP to complain of when it ends.
gap> BaerId(H);; ForAll(GAPInfo.DirectoriesTemporary, IsDirectoryPath);
true
gap> STOP_TEST("run.tst");
