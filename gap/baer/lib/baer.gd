# doc/baer.xml describes these.

DeclareInfoClass("InfoBaer");

DeclareGlobalFunction("BaerIsomorphism");
DeclareGlobalFunction("BaerIdentify");
DeclareGlobalFunction("BaerId");
DeclareGlobalFunction("BaerIds");
DeclareGlobalFunction("BaerClassify");

DeclareGlobalFunction("BaerAutomorphismGroup");
DeclareGlobalFunction("BaerAutomorphismGroups");
DeclareGlobalFunction("BaerAutomorphismGroupSizes");

DeclareGlobalFunction("BaerUseByDefault");
DeclareGlobalFunction("BaerApplies");

# Marks the automorphism groups that this package made.
DeclareFilter("BAER_IsAutomorphismGroup");
