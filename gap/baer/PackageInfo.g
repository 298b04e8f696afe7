SetPackageInfo(rec(
  # A publisher fills in these two, and nothing else. The addresses below and the manual's authors follow from them.
  # GAP insists on an address, so this one is in a domain that is reserved for having no owner.
  PackageWWWHome := "https://baer.invalid/",
  Persons := [],

  PackageName := "baer",
  Subtitle := "Isomorphism of finite p-groups",
  Version := "0.1.0",
  Date := "21/12/2026",
  License := "MIT OR Apache-2.0",
  Status := "dev",
  README_URL := Concatenation(~.PackageWWWHome, "README.md"),
  PackageInfoURL := Concatenation(~.PackageWWWHome, "PackageInfo.g"),
  ArchiveURL := Concatenation(~.PackageWWWHome, "baer-", ~.Version),
  ArchiveFormats := ".tar.gz",
  AbstractHTML := "Isomorphisms, automorphism groups and canonical ids of finite p-groups, by the baer command.",
  PackageDoc := rec(
    BookName := "Baer",
    ArchiveURLSubset := ["doc"],
    HTMLStart := "doc/chap0.html",
    PDFFile := "doc/manual.pdf",
    SixFile := "doc/manual.six",
    LongTitle := ~.Subtitle),
  Dependencies := rec(
    GAP := ">= 4.12",
    NeededOtherPackages := [["GAPDoc", ">= 1.6"]],
    SuggestedOtherPackages := [],
    ExternalConditions := ["the baer command, on the PATH or named by the environment variable BAER"]),
  AvailabilityTest := ReturnTrue,
  TestFile := "tst/testall.g",
  Keywords := ["p-group", "isomorphism", "automorphism group", "canonical form"]));
