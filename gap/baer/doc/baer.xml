<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE Book SYSTEM "gapdoc.dtd">
<Book Name="Baer">
<TitlePage><#Include SYSTEM "title.xml"></TitlePage>
<TableOfContents/>
<Body>
<Chapter><Heading>Baer</Heading>

This package finds isomorphisms, automorphism groups and canonical ids of finite <M>p</M>-groups, in any
representation. Any other group raises an error with the evidence. Beyond <M>p</M>-class 2 the order must be at most
<M>p^{512}</M>. Permutation groups, finitely presented groups, and matrix groups over a finite field or modulo a prime
power are passed on as they are, though &GAP; may list vectors or cosets to build or evaluate a map. If a presentation
cannot be proved finite, &GAP; looks for its <C>Size</C>.<P/>

The work is done by the <C>baer</C> command, which must be on the <C>PATH</C> or be named by the environment variable
<C>BAER</C>. The options <C>Timeout</C>, in seconds, and <C>Threads</C> go to it, as in
<C>BaerIsomorphism(G, H : Timeout := 60)</C>. A search that gives up raises an error, and never returns <K>fail</K>.
The option <C>Check</C> confirms the answer without trusting the search: a wrong no or a wrong order passes with a chance
of at most <M>2^{-40}</M>, and otherwise raises an error. A warning says when the proof of an order is out of reach.

<Section><Heading>Isomorphisms and ids</Heading>

<ManSection><Func Name="BaerIsomorphism" Arg="G, H"/>
<Returns>an isomorphism from <A>G</A> to <A>H</A>, or <K>fail</K> if there is none</Returns>
<Description>
Either answer is proved.
<Example><![CDATA[
gap> G := SmallGroup(729, 469);;
gap> H := SylowSubgroup(GL(3, 9), 3);;
gap> Image(BaerIsomorphism(G, H)) = H;
true
gap> BaerIsomorphism(G, SmallGroup(729, 453));
fail
]]></Example>
</Description></ManSection>

<ManSection><Func Name="BaerIdentify" Arg="G"/>
<Returns>a record</Returns>
<Description>
It has the <C>order</C>, the <C>id</C> in scheme 2, and a <C>code</C> from which <C>PcGroupCode</C> makes the canonical
group, or <K>fail</K> if that would pass two million bits. <C>smallGroup</C> is the number in the SmallGroups library, or
<K>fail</K> if no catalogue has the order. The command <C>baer catalogue</C> builds more catalogues.
<Example><![CDATA[
gap> found := BaerIdentify(SylowSubgroup(SymmetricGroup(9), 3));;
gap> [found.order, found.smallGroup];
[ 81, 7 ]
gap> IdGroup(PcGroupCode(found.code, found.order));
[ 81, 7 ]
]]></Example>
</Description></ManSection>

<ManSection><Func Name="BaerId" Arg="G"/><Func Name="BaerIds" Arg="groups"/>
<Returns>a string, or a list of strings</Returns>
<Description>
Two groups have the same id just when they are isomorphic. An id begins with the number of its scheme, and within a
scheme it is the same on every machine and in every later release; only ids of <M>p</M>-class 3 or more may still
change before the next release. The option <C>Scheme</C> chooses the scheme: 2
reaches further than 1, which is the default for groups of class 2 and exponent <M>p</M>, and has no ids for others.<P/>
Like every function here that takes a list, <Ref Func="BaerIds"/> starts the command once for up to 50000 groups, and
that works on all cores.
<Example><![CDATA[
gap> BaerId(ExtraspecialGroup(27, 3) : Scheme := 1);
"1-c328e2bc0944a0da54b2829109bf2670"
gap> IsDuplicateFree(BaerIds(AllSmallGroups(32)));
true
]]></Example>
</Description></ManSection>

<ManSection><Func Name="BaerClassify" Arg="groups"/>
<Returns>the isomorphism classes, as lists of positions in <A>groups</A></Returns>
<Description>
<Example><![CDATA[
gap> maximal := MaximalSubgroups(SmallGroup(729, 453));;
gap> SortedList(List(BaerClassify(maximal), Length));
[ 8, 32 ]
]]></Example>
</Description></ManSection>
</Section>

<Section><Heading>Automorphism groups</Heading>

<ManSection><Func Name="BaerAutomorphismGroup" Arg="G"/><Func Name="BaerAutomorphismGroups" Arg="groups"/>
<Returns>the automorphism group, or a list of them</Returns>
<Description>
The group knows its size, its generators and its inner automorphisms, whatever the order of <A>G</A>. For anything
else &GAP; uses its action on the images of generators of <A>G</A>, so up to <M>|G|</M> elements must fit in memory.
<Example><![CDATA[
gap> A := BaerAutomorphismGroup(SmallGroup(729, 469));;
gap> Size(A);
75582720
gap> Size(InnerAutomorphismsAutomorphismGroup(A));
81
gap> IsSolvable(A);
false
gap> StructureDescription(BaerAutomorphismGroup(QuaternionGroup(8)));
"S4"
]]></Example>
</Description></ManSection>

<ManSection><Func Name="BaerAutomorphismGroupSizes" Arg="groups"/>
<Returns>the orders of the automorphism groups</Returns>
<Description>
This is quicker than building the groups.
<Example><![CDATA[
gap> BaerAutomorphismGroupSizes([DihedralGroup(1024), ExtraspecialGroup(27, 3)]);
[ 131072, 432 ]
]]></Example>
</Description></ManSection>
</Section>

<Section><Heading>Through &GAP;'s own functions</Heading>

<ManSection><Func Name="BaerUseByDefault" Arg="flag"/>
<Description>
After <C>BaerUseByDefault(true)</C>, <C>IsomorphismGroups</C> and <C>AutomorphismGroup</C> call this package for the
groups to which <Ref Func="BaerApplies"/>, and work as before for all others. If the SmallGroups library has
<C>SmallGroupsAddLayer</C>, then <C>IdGroup</C> also takes the orders that only a catalogue of <Ref Func="BaerIdentify"/>
has. <C>BaerUseByDefault(false)</C> undoes all that. Loading the package changes nothing. With <C>SetInfoLevel(InfoBaer, 1)</C> each run of the command is shown.
<Example><![CDATA[
gap> BaerUseByDefault(true);
gap> G := ExtraspecialGroup(5^7, 5);;
gap> Size(AutomorphismGroup(G)) = 5^6 * 4 * Size(Sp(6, 5));
true
gap> Size(AutomorphismGroup(SymmetricGroup(6)));
1440
gap> IdGroup(PcGroupCode(CodePcGroup(SmallGroup(7^6, 500)), 7^6));
[ 117649, 500 ]
gap> BaerUseByDefault(false);
]]></Example>
</Description></ManSection>

<ManSection><Func Name="BaerApplies" Arg="G"/>
<Returns>whether <A>G</A> is known to be finite, and is a non-abelian <M>p</M>-group within the limit</Returns>
<Description>
<Example><![CDATA[
gap> List([DihedralGroup(16), DihedralGroup(12), FreeGroup(2)], BaerApplies);
[ true, false, false ]
]]></Example>
</Description></ManSection>
</Section>
</Chapter>
</Body>
<TheIndex/>
</Book>
