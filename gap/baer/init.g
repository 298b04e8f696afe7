ReadPackage("baer", "lib/baer.gd");
