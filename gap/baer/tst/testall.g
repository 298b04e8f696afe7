LoadPackage("baer");
ReadPackage("baer", "tst/support.g");
TestDirectory(DirectoriesPackageLibrary("baer", "tst"), rec(exitGAP := true, testOptions := rec(compareFunction := "uptowhitespace")));
FORCE_QUIT_GAP(1);
