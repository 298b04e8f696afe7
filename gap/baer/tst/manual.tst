gap> START_TEST("manual.tst");
gap> source := StringFile(Filename(DirectoriesPackageLibrary("baer", "doc"), "baer.xml"));;
gap> tree := ParseTreeXMLString(ReplacedString(source, "<#Include SYSTEM \"title.xml\">", ""));;
gap> examples := ExtractExamplesXMLTree(tree, "Single");;
gap> Length(examples) >= 7 and ForAll(examples, example -> Test(InputTextString(example[1][1]), rec(compareFunction := "uptowhitespace")));
true

# The help finds the book, and every function.
gap> functions := Filtered(NamesGVars(), name -> StartsWith(name, "Baer") and not StartsWith(name, "BaerTest")
>   and IsBoundGlobal(name) and PositionSublist(FilenameFunc(ValueGlobal(name)), "baer/lib/") <> fail);;
gap> Length(functions);
10
gap> Filtered(Concatenation(["Baer"], functions), name -> HELP_GET_MATCHES("baer", LowercaseString(name), true) = [[], []]);
[  ]
gap> STOP_TEST("manual.tst");
