SetPackageInfo(rec(
  PackageName := "baer",
  Subtitle := "Isomorphism of p-groups of class 2 and exponent p",
  Version := "0.1.0",
  Date := "21/12/2026",
  License := "MIT OR Apache-2.0",
  Persons := [],
  Status := "dev",
  # GAP insists on addresses. The package has none of its own: it comes with the source of the command.
  PackageWWWHome := "https://baer.invalid/",
  README_URL := "https://baer.invalid/README.md",
  PackageInfoURL := "https://baer.invalid/PackageInfo.g",
  ArchiveURL := "https://baer.invalid/baer",
  ArchiveFormats := ".tar.gz",
  AbstractHTML := "Isomorphisms, automorphism groups and canonical ids, computed by the baer command.",
  PackageDoc := [],
  Dependencies := rec(
    GAP := ">= 4.12",
    NeededOtherPackages := [],
    SuggestedOtherPackages := [],
    ExternalConditions := ["the baer command, on the PATH or named by the environment variable BAER"]),
  AvailabilityTest := ReturnTrue,
  TestFile := "tst/testall.g",
  Keywords := ["p-group", "isomorphism", "automorphism group", "canonical form"]));
