# The driver of --run-gap: runs a script, and prints the groups that it leaves in variables, each after a marked line.

# Prints the groups in a value, unless they are among those in seen.
BindGlobal("BAER_Report", function(name, value, seen, depth)
  local text, stream, result, i;
  if IsGroup(value) and not ForAny(seen, G -> IsIdenticalObj(G, value)) then
    Add(seen, value);
    text := "";
    stream := OutputTextString(text, true);
    SetPrintFormattingStatus(stream, false);
    AppendTo(stream, "\n@", "baer@ ", name, "\n");
    if IsFpGroup(value) and RelatorsOfFpGroup(value) = [] then
      return;
    fi;
    result := BAER_Print(stream, value);
    if result <> true then AppendTo(stream, "refused: ", result, "\n"); fi;
    CloseStream(stream);
    WriteAll(OutputTextUser(), text);
  elif IsPlistRep(value) and not IsString(value) and depth < 3 then
    for i in PositionsBound(value) do
      if IsGroup(value[i]) or IsPlistRep(value[i]) then
        ValueGlobal("BAER_Report")(Concatenation(name, "[", String(i), "]"), value[i], seen, depth + 1);
      fi;
    od;
  fi;
end);

# words are those of the script in their order, and given holds the names and values of parameters.
BindGlobal("BAER_RunScript", function(script, words, given)
  local before, pair, errors, names, seen, name;
  BreakOnError := false;
  SetPrintFormattingStatus("*stdout*", false);
  for pair in given do
    ASS_GVAR(pair[1], pair[2]);
  od;
  before := Set(Filtered(NamesGVars(), IsBoundGlobal));
  # Read stops at the first error and does not say so, and the script goes on after an error in a file that it reads.
  # So only GAP's messages show that all went well.
  errors := "";
  MakeReadWriteGlobal("ERROR_OUTPUT");
  ASS_GVAR("ERROR_OUTPUT", OutputTextString(errors, true));
  CALL_WITH_CATCH(Read, [InputTextString(Concatenation(script, "\n;BAER_Finished := true;\n"))]);
  ASS_GVAR("ERROR_OUTPUT", MakeImmutable("*errout*"));
  if not IsBoundGlobal("BAER_Finished")
      or ForAny(SplitString(errors, "\n"), line -> StartsWith(line, "Error") or StartsWith(line, "Syntax error")) then
    PrintTo("*errout*", errors, "\c");
    return;
  fi;
  names := Filtered(NamesGVars(), name -> IsBoundGlobal(name) and not IsAutoGlobal(name) and not IsReadOnlyGlobal(name));
  names := Difference(names, Union(before, ["last", "last2", "last3"]));
  seen := [];
  # What the script printed must not turn up within a group.
  Print("\n\c");
  for name in Concatenation(Filtered(words, word -> word in names), Difference(names, words)) do
    BAER_Report(name, ValueGlobal(name), seen, 0);
  od;
  Print("\n@", "baer@ end\n\c");
end);
