# Each group goes to the command as a file, on the generators of a model: the group itself if it is given by
# permutations or by matrices over a small field, and otherwise a pc presentation. The command answers with a GAP
# function, which is applied to the models.

BindGlobal("BAER_Executable", function()
  local path;
  if IsBound(GAPInfo.SystemEnvironment.BAER) then
    path := GAPInfo.SystemEnvironment.BAER;
  else
    path := Filename(DirectoriesSystemPrograms(), "baer");
  fi;
  if path = fail or IsExecutableFile(path) <> true then
    ErrorNoReturn("the baer command is not on the PATH; install it, or set BAER to its path");
  fi;
  return path;
end);

# Prints the relations of a polycyclic sequence, given its relative orders and a function for exponents.
BindGlobal("BAER_PrintRelations", function(stream, gens, orders, exponents)
  local word, i, j, commutator;
  word := function(x)
    local e;
    e := exponents(x);
    return JoinStringsWithSeparator(Concatenation(["id"], List(PositionsProperty(e, k -> k <> 0),
      k -> Concatenation("g", String(k), "^", String(e[k])))), "*");
  end;
  for i in [1 .. Length(gens)] do
    AppendTo(stream, "g", i, "^", orders[i], " = ", word(gens[i]^orders[i]), "\n");
  od;
  for i in [1 .. Length(gens)] do
    for j in [i + 1 .. Length(gens)] do
      commutator := Comm(gens[j], gens[i]);
      if not IsOne(commutator) then
        AppendTo(stream, "[g", j, ",g", i, "] = ", word(commutator), "\n");
      fi;
    od;
  od;
end);

BindGlobal("BAER_IsPcpGroup", G -> IsBoundGlobal("IsPcpGroup") and ValueGlobal("IsPcpGroup")(G));

# Writes G to a file, and returns the elements of G that are the file's generators.
BindGlobal("BAER_Write", function(G, path)
  local stream, gens, pcp, iso, pcgs;
  if not IsGroup(G) or ((BAER_IsPcpGroup(G) or IsCyclotomicMatrixGroup(G)) and not IsFinite(G)) then
    ErrorNoReturn("expected a finite group");
  fi;
  stream := OutputTextFile(path, false);
  SetPrintFormattingStatus(stream, false);
  gens := GeneratorsOfGroup(G);
  if ForAll(gens, IsOne) then
    gens := [];
    AppendTo(stream, "TrivialGroup();\n");
  elif IsPermGroup(G) then
    AppendTo(stream, "Group(", gens, ");\n");
  elif IsFFEMatrixGroup(G) and Size(FieldOfMatrixGroup(G)) <= 2^16 then
    AppendTo(stream, "Group(", List(gens, g -> List([1 .. NrRows(g)], i -> List([1 .. NrCols(g)], j -> g[i, j]))), ");\n");
  elif BAER_IsPcpGroup(G) then
    pcp := ValueGlobal("Pcp")(G);
    gens := ValueGlobal("GeneratorsOfPcp")(pcp);
    BAER_PrintRelations(stream, gens, ValueGlobal("RelativeOrdersOfPcp")(pcp), x -> ValueGlobal("ExponentsByPcp")(pcp, x));
  else
    if IsPcGroup(G) then iso := IdentityMapping(G); else iso := IsomorphismPcGroup(G); fi;
    if iso = fail then
      CloseStream(stream);
      ErrorNoReturn("the group is not solvable");
    fi;
    pcgs := Pcgs(Image(iso));
    gens := List(pcgs, x -> PreImagesRepresentative(iso, x));
    BAER_PrintRelations(stream, pcgs, RelativeOrders(pcgs), x -> ExponentsOfPcElement(pcgs, x));
  fi;
  CloseStream(stream);
  return gens;
end);

# Runs a command on the groups. The result has its exit status, its output, and the generators of each group.
BindGlobal("BAER_Run", function(arguments, groups)
  local executable, folder, names, gens, option, output, stream, status, message;
  executable := BAER_Executable();
  folder := DirectoryTemporary();
  names := ["G", "H"]{[1 .. Length(groups)]};
  gens := List([1 .. Length(groups)], i -> BAER_Write(groups[i], Filename(folder, names[i])));
  arguments := Concatenation(arguments, List(names, name -> Filename(folder, name)), ["--quiet"]);
  for option in ["Timeout", "Threads"] do
    if ValueOption(option) <> fail then
      Append(arguments, [Concatenation("--", LowercaseString(option)), String(ValueOption(option))]);
    fi;
  od;
  output := "";
  stream := OutputTextString(output, true);
  # Process captures only standard output, so a shell sends the errors to a file.
  status := Process(DirectoryCurrent(), Filename(DirectoriesSystemPrograms(), "sh"), InputTextNone(), stream,
    Concatenation(["-c", "exec \"$@\" 2>\"$0\"", Filename(folder, "errors"), executable], arguments));
  CloseStream(stream);
  stream := InputTextFile(Filename(folder, "errors"));
  message := ReadLine(stream);
  CloseStream(stream);
  RemoveDirectoryRecursively(Filename(folder, ""));
  if not status in [0, 1] then
    if message = fail then message := "the command was stopped"; fi;
    ErrorNoReturn("baer: ", ReplacedString(ReplacedString(Chomp(message), Filename(folder, ""), ""), "error: ", ""));
  fi;
  return rec(status := status, output := output, gens := gens);
end);

# The function that the output defines, without making its name global.
BindGlobal("BAER_Function", function(run, name)
  return ReadAsFunction(InputTextString(Concatenation("local ", name, ";\n", run.output, "return ", name, ";")))();
end);

InstallGlobalFunction(BaerIsomorphism, function(G, H)
  local run;
  run := BAER_Run(["iso", "--to", "gap"], [G, H]);
  if run.status = 1 then
    return fail;
  fi;
  return BAER_Function(run, "baer_isomorphism")(G, H, run.gens[1], run.gens[2]);
end);

InstallGlobalFunction(BaerAutomorphismGroup, function(G)
  local run;
  run := BAER_Run(["aut", "--to", "gap"], [G]);
  return BAER_Function(run, "baer_automorphisms")(G, run.gens[1]);
end);

InstallGlobalFunction(BaerId, G -> SplitString(BAER_Run(["canon"], [G]).output, " ")[1]);
