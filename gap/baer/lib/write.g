# Prints a group as text for the command, on the group's own generators. Both the package and --run-gap use this.

# The product of the names to these exponents.
BindGlobal("BAER_Word", function(names, exponents)
  return JoinStringsWithSeparator(Concatenation(["id"], List(PositionsProperty(exponents, e -> e <> 0),
    k -> Concatenation(names[k], "^", String(exponents[k])))), "*");
end);

# A pc presentation as JSON, with gens as words unless they are the sequence itself.
BindGlobal("BAER_PrintPc", function(stream, pcgs, gens, p)
  local word, n, commutators, i, j, value;
  word := function(x)
    local e;
    e := ExponentsOfPcElement(pcgs, x);
    return List(PositionsProperty(e, k -> k <> 0), k -> [k, e[k]]);
  end;
  n := Length(pcgs);
  commutators := [];
  for j in [2 .. n] do
    for i in [1 .. j - 1] do
      value := Comm(pcgs[j], pcgs[i]);
      if not IsOne(value) then Add(commutators, [j, i, word(value)]); fi;
    od;
  od;
  AppendTo(stream, "{\"q\": ", p, ", \"pc\": {\"length\": ", n, ", \"powers\": ", List([1 .. n], i -> [i, word(pcgs[i]^p)]),
    ", \"commutators\": ", commutators);
  if gens <> AsList(pcgs) then AppendTo(stream, ", \"generators\": ", List(gens, word)); fi;
  AppendTo(stream, "}}\n");
end);

# Whether the command gets G by its relators. GAP would enumerate cosets without end in an infinite group, and could
# not finish in a large one.
BindGlobal("BAER_GoesByRelators", function(G)
  local gens;
  if not IsFpGroup(G) or HasIsomorphismPcGroup(G) or HasSize(G) and not (IsInt(Size(G)) and IsPrimePowerInt(Size(G))) then
    return false;
  fi;
  gens := GeneratorsOfGroup(G);
  return gens <> [] and List(gens, ExtRepOfObj) = List(FreeGeneratorsOfFpGroup(G), ExtRepOfObj);
end);

BindGlobal("BAER_PrintRelators", function(stream, G)
  local names, relations, p;
  names := List([1 .. Length(GeneratorsOfGroup(G))], i -> Concatenation("g", String(i)));
  relations := List(List(RelatorsOfFpGroup(G), ExtRepOfObj),
    word -> BAER_Word(names{word{[1, 3 .. Length(word) - 1]}}, word{[2, 4 .. Length(word)]}));
  # A group of order p^n has p-class at most n, and saying so spares the proof that it is finite.
  if HasSize(G) then
    p := SmallestRootInt(Size(G));
    Add(relations, Concatenation("exponent-", String(p), " class ", String(LogInt(Size(G), p))));
  fi;
  AppendTo(stream, "<", JoinStringsWithSeparator(names, ", "), " |\n", JoinStringsWithSeparator(relations, ",\n"), ">\n");
end);

# A presentation on gens of a pc group of p-class at most 2. Some of gens, of their commutators and of their p-th powers
# are a polycyclic sequence, and each relation gives one of the others in terms of that.
BindGlobal("BAER_PrintPresentation", function(stream, P, gens, p)
  local pcgs, vector, independent, names, basis, pairs, values, labels, central, onBasis, frattini, onCentral, word, k;
  frattini := InducedPcgs(Pcgs(P), ClosureGroup(DerivedSubgroup(P), List(gens, x -> x^p)));
  pcgs := Pcgs(P) mod frattini;
  vector := {sequence, x} -> ExponentsOfPcElement(sequence, x) * Z(p)^0;
  independent := function(rows)
    if rows = [] or rows[1] = [] then return []; fi;
    return PositionsProperty(SemiEchelonMat(TransposedMat(rows)).heads, head -> head <> 0);
  end;
  names := List([1 .. Length(gens)], i -> Concatenation("g", String(i)));
  basis := independent(List(gens, x -> vector(pcgs, x)));
  onBasis := List(gens{basis}, x -> vector(pcgs, x))^-1;
  pairs := Combinations(basis, 2);
  values := List(pairs, pair -> Comm(gens[pair[1]], gens[pair[2]]));
  labels := List(pairs, pair -> Concatenation("[", names[pair[1]], ",", names[pair[2]], "]"));
  Append(values, List(gens{basis}, x -> x^p));
  Append(labels, List(names{basis}, name -> Concatenation("(", name, "^", String(p), ")")));
  central := independent(List(values, x -> vector(frattini, x)));
  if central <> [] then onCentral := List(values{central}, x -> vector(frattini, x))^-1; fi;
  word := function(x)
    local e;
    e := List(vector(pcgs, x) * onBasis, IntFFE);
    x := LeftQuotient(Product(PositionsProperty(e, k -> k <> 0), k -> gens[basis[k]]^e[k], One(P)), x);
    if central <> [] then Append(e, List(vector(frattini, x) * onCentral, IntFFE)); fi;
    return BAER_Word(Concatenation(names{basis}, labels{central}), e);
  end;
  AppendTo(stream, "<", JoinStringsWithSeparator(names, ", "), " |\n");
  for k in Difference([1 .. Length(values)], central) do
    AppendTo(stream, labels[k], " = ", word(values[k]), ",\n");
  od;
  for k in Difference([1 .. Length(gens)], basis) do
    AppendTo(stream, names[k], " = ", word(gens[k]), ",\n");
  od;
  AppendTo(stream, "exponent-", p, " class 2>\n");
end);

# Whether these generate a p-group of p-class at most 2.
BindGlobal("BAER_HasPClass2", function(gens, p)
  local isSmall;
  isSmall := z -> IsOne(z) or IsOne(z^p) and ForAll(gens, x -> x * z = z * x);
  return ForAll([1 .. Length(gens)], j -> isSmall(gens[j]^p) and ForAll([1 .. j - 1], i -> isSmall(Comm(gens[j], gens[i]))));
end);

# Prints G and returns true, or returns the reason why it cannot.
BindGlobal("BAER_Print", function(stream, G)
  local gens, rows, iso, P, p;
  SetPrintFormattingStatus(stream, false);
  gens := GeneratorsOfGroup(G);
  rows := g -> List([1 .. NrRows(g)], i -> List([1 .. NrCols(g)], j -> g[i, j]));
  if BAER_GoesByRelators(G) then
    BAER_PrintRelators(stream, G);
  elif ForAll(gens, IsOne) then
    AppendTo(stream, "Group(", List(gens, x -> ()), ");\n");
  elif IsPermGroup(G) then
    AppendTo(stream, "Group(", gens, ");\n");
  elif IsFFEMatrixGroup(G) and Size(FieldOfMatrixGroup(G)) <= 2^16 then
    AppendTo(stream, "Group(", List(gens, rows), ");\n");
  elif IsMatrixGroup(G) and ForAll(gens, g -> ForAll(Concatenation(rows(g)), IsZmodnZObj))
      and IsPrimePowerInt(Characteristic(gens[1][1, 1])) and Characteristic(gens[1][1, 1]) < 2^31 then
    AppendTo(stream, "Group(", List(gens, g -> List(rows(g), row -> List(row, Int))), " * ZmodnZObj(1, ",
      Characteristic(gens[1][1, 1]), "));\n");
  elif not IsFinite(G) then
    return "the group is infinite";
  elif not IsPrimePowerInt(Size(G)) then
    return Concatenation("the group has order ", String(Size(G)), ", so it is no p-group");
  else
    if IsPcGroup(G) then iso := IdentityMapping(G); else iso := IsomorphismPcGroup(G); fi;
    if not IsPrimeOrdersPcgs(Pcgs(Image(iso))) then iso := iso * IsomorphismRefinedPcGroup(Image(iso)); fi;
    gens := List(gens, x -> ImagesRepresentative(iso, x));
    P := Image(iso);
    p := SmallestRootInt(Size(G));
    if BAER_HasPClass2(gens, p) then
      BAER_PrintPresentation(stream, P, gens, p);
    else
      BAER_PrintPc(stream, Pcgs(P), gens, p);
    fi;
  fi;
  return true;
end);
