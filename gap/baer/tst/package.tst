gap> START_TEST("package.tst");
gap> groups := BaerTestGroups([3, 4, 27, 81, 243, 729, 125, 625, 3125, 343]);;
gap> Length(groups);
28

# Ids tell the library's groups apart, and do not depend on the presentation.
gap> ids := List(groups, BaerId);;
gap> IsDuplicateFree(ids) and ids = List(groups, G -> BaerId(BaerTestScramble(G)));
true
gap> ForAll(groups, function(G) local H; H := BaerTestScramble(G); return BaerTestIsIsomorphism(BaerIsomorphism(G, H), G, H); end);
true
gap> BaerIsomorphism(SmallGroup(729, 469), SmallGroup(729, 453));
fail

# Groups with a power map, at p = 2 too.
gap> powered := Concatenation(List([8, 32, 81], order -> AllSmallGroups(order, PClassPGroup, 2)));;
gap> ForAll(powered, function(G) local H; H := Image(IsomorphismPermGroup(G)); return BaerTestIsIsomorphism(BaerIsomorphism(H, G), H, G); end);
true

# Every representation, against every other.
gap> G := SmallGroup(729, 469);;
gap> forms := [G, Image(IsomorphismPermGroup(BaerTestScramble(G))), SylowSubgroup(GL(3, 9), 3), Image(IsomorphismFpGroup(G))];;
gap> if LoadPackage("polycyclic", false) = true then Add(forms, PcGroupToPcpGroup(BaerTestScramble(G))); fi;
gap> ForAll(forms, G -> ForAll(forms, H -> BaerTestIsIsomorphism(BaerIsomorphism(G, H), G, H)));
true
gap> Size(BaerAutomorphismGroup(G));
75582720
gap> S := Subgroup(G, [G.1 * G.2, G.3]);;
gap> H := ExtraspecialGroup(27, 3);;
gap> BaerTestIsIsomorphism(BaerIsomorphism(S, H), S, H);
true
gap> T := TrivialGroup();; U := Group(());;
gap> BaerTestIsIsomorphism(BaerIsomorphism(T, U), T, U) and Size(BaerAutomorphismGroup(U)) = 1;
true

# The generators are automorphisms, and generate a group of the stated size, which is GAP's own.
gap> check := function(G)
>   local A, elements;
>   A := BaerAutomorphismGroup(G);
>   elements := AsSSortedList(G);
>   return HasSize(A) and ForAll(GeneratorsOfGroup(A), map -> BaerTestIsIsomorphism(map, G, G))
>     and Size(A) = Size(Group(List(GeneratorsOfGroup(A), map -> Permutation(map, elements, OnPoints)), ()))
>     and Size(A) = Size(AutomorphismGroup(PcGroupCode(CodePcGroup(Image(IsomorphismPcGroup(G))), Size(G))));
> end;;
gap> ForAll(Filtered(groups, G -> Size(G) <= 243), check);
true
gap> check(forms[2]) and check(SylowSubgroup(GL(3, 3), 3));
true

# More inputs than GAP passes arguments to a process.
gap> List(Collected(BaerIds(ListWithIdenticalEntries(1100, SmallGroup(8, 3)))), pair -> pair[2]);
[ 1100 ]

# A check confirms a no, an order and an id, and says so.
gap> SetInfoLevel(InfoBaer, 1);
gap> BaerIsomorphism(SmallGroup(8, 3), SmallGroup(8, 4) : Check);
#I  baer iso on 2 group(s)
#I  agrees: which input each of 40 secretly disguised copies is
#I  A wrong answer passes this check with a chance of at most 2^-40.
fail
gap> SetInfoLevel(InfoBaer, 0);
gap> Size(BaerAutomorphismGroup(SmallGroup(8, 4) : Check));
24
gap> BaerAutomorphismGroupSizes([SmallGroup(8, 3), SmallGroup(8, 4)] : Check);
[ 8, 24 ]
gap> BaerId(SmallGroup(8, 4) : Check) = BaerId(SmallGroup(8, 4));
true

gap> BaerId(SymmetricGroup(3));
Error, baer: G:1:1: g2 has order 2, and there is an element of order 3: it is no p-group
gap> STOP_TEST("package.tst");
