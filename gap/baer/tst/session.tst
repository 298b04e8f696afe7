gap> START_TEST("session.tst");
gap> groups := Concatenation(BaerTestGroups([4, 27, 81, 243]), AllSmallGroups(16, PClassPGroup, 2), AllSmallGroups(81, PClassPGroup, 2, Exponent, 9));;
gap> copies := List(groups, G -> Image(IsomorphismPermGroup(G)));;

# A list starts one process.
gap> SetInfoLevel(InfoBaer, 1);
gap> BaerClassify(Concatenation(groups, copies)) = List([1 .. Length(groups)], i -> [i, i + Length(groups)]);
#I  baer canon on 44 group(s)
true
gap> sizes := BaerAutomorphismGroupSizes(copies);;
#I  baer aut on 22 group(s)
gap> all := BaerAutomorphismGroups(groups);;
#I  baer aut on 22 group(s)
gap> BaerIds([]);
[  ]
gap> SetInfoLevel(InfoBaer, 0);
gap> own := List(groups, AutomorphismGroup);;
gap> sizes = List(own, Size) and sizes = List(all, Size);
true
gap> BaerIds([groups[1], 5]);
Error, baer: G2 is not a group
gap> BaerIds([groups[1], CyclicGroup(6)]);
Error, baer: G2: the group has order 6, so it is no p-group

# GAP computes in these automorphism groups as in its own.
gap> figures := A -> [Size(DerivedSubgroup(A)), Size(Centre(A)), IsSolvable(A), Size(InnerAutomorphismsAutomorphismGroup(A)),
>   Size(Group(GeneratorsOfGroup(Image(IsomorphismPermGroup(A))), ())), Size(SylowSubgroup(A, 2))];;
gap> small := PositionsProperty(groups, G -> Size(G) <= 81);;
gap> Filtered(small, i -> figures(all[i]) <> figures(own[i]) or not ForAll(GeneratorsOfGroup(own[i]), x -> x in all[i]));
[  ]
gap> for G in [SylowSubgroup(GL(3, 3), 3), SylowSubgroup(SymmetricGroup(4), 2), Image(IsomorphismFpGroup(SmallGroup(27, 4)))] do
>   A := BaerAutomorphismGroup(G);
>   Print([NrConjugacyClasses(A), Index(A, InnerAutomorphismsAutomorphismGroup(A)), Size(SemidirectProduct(A, G))], "\n");
> od;
[ 11, 48, 11664 ]
[ 5, 2, 64 ]
[ 10, 6, 1458 ]

# GAP's functions call the package only on request, and only where it applies.
gap> before := IsomorphismGroups;;
gap> SetInfoLevel(InfoBaer, 1);
gap> Size(AutomorphismGroup(ExtraspecialGroup(27, 3)));
432
gap> BaerUseByDefault(true); BaerUseByDefault(true);
gap> Size(AutomorphismGroup(ExtraspecialGroup(27, 9)));
#I  baer aut on 1 group(s)
54
gap> G := ExtraspecialGroup(27, 3);; H := SylowSubgroup(GL(3, 3), 3);;
gap> BaerTestIsIsomorphism(IsomorphismGroups(G, H), G, H);
#I  baer iso on 2 group(s)
true
gap> IsomorphismGroups(DihedralGroup(8), QuaternionGroup(8));
#I  baer iso on 2 group(s)
fail
gap> IsomorphismGroups(DihedralGroup(16), DihedralGroup(IsPermGroup, 16)) <> fail and IsomorphismGroups(G, SymmetricGroup(3)) = fail;
#I  baer iso on 2 group(s)
true
gap> BaerUseByDefault(false);
gap> IsIdenticalObj(before, IsomorphismGroups) and Size(AutomorphismGroup(ExtraspecialGroup(125, 5))) = 12000;
true
gap> SetInfoLevel(InfoBaer, 0);
gap> ForAll(Concatenation(List([16, 18, 32, 81], AllSmallGroups)),
>   G -> BaerApplies(G) = (IsPGroup(G) and not IsAbelian(G)));
true
gap> STOP_TEST("session.tst");
