# The groups of class at most 2 and exponent p among those of the given orders.
BaerTestGroups := orders -> Concatenation(List(orders, order -> Filtered(AllSmallGroups(order),
  G -> NilpotencyClassOfGroup(G) <= 2 and IsPrimeInt(Exponent(G)))));

# The same group on a random polycyclic sequence.
BaerTestScramble := function(G)
  local gens, S, T, x;
  gens := [];
  S := TrivialSubgroup(G);
  for T in [DerivedSubgroup(G), G] do
    while Size(S) < Size(T) do
      x := Random(T);
      if not x in S then
        Add(gens, x, 1);
        S := ClosureGroup(S, x);
      fi;
    od;
  od;
  return PcGroupWithPcgs(PcgsByPcSequence(FamilyObj(One(G)), gens));
end;

# GAP's own check of a map, which trusts nothing that the map says of itself.
BaerTestIsIsomorphism := function(map, G, H)
  local pairs;
  if map = fail then
    return false;
  fi;
  pairs := MappingGeneratorsImages(map);
  return IsIdenticalObj(Source(map), G) and IsIdenticalObj(Range(map), H) and Size(G) = Size(H)
    and GroupHomomorphismByImages(G, H, pairs[1], pairs[2]) <> fail and Subgroup(H, pairs[2]) = H;
end;

# The output of the command for files with these texts. It is empty if they are refused.
BaerTestCommand := function(arguments, texts...)
  local folder, paths, output;
  folder := DirectoryTemporary();
  paths := List([1 .. Length(texts)], i -> Filename(folder, String(i)));
  Perform([1 .. Length(texts)], i -> FileString(paths[i], texts[i]));
  output := "";
  Process(DirectoryCurrent(), Filename(DirectoriesSystemPrograms(), "sh"), InputTextNone(), OutputTextString(output, true),
    Concatenation(["-c", "exec \"$0\" \"$@\" 2>/dev/null", BAER_Executable()], arguments, paths));
  return output;
end;

# What a function prints, with GAP's usual line breaks.
BaerTestPrinted := function(print)
  local text, stream;
  text := "";
  stream := OutputTextString(text, true);
  CALL_WITH_STREAM(stream, print, []);
  CloseStream(stream);
  return text;
end;

BaerTestValue := {code, name} -> ReadAsFunction(InputTextString(Concatenation("local ", name, ";", code, "return ", name, ";")))();
