ReadPackage("baer", "lib/baer.gi");
