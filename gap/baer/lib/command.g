# Each group goes to the command as a file. The command answers with a GAP function, which is applied to the groups.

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

BindGlobal("BAER_Write", function(G, path)
  local stream, result;
  stream := OutputTextFile(path, false);
  result := BAER_Print(stream, G);
  CloseStream(stream);
  return result;
end);

# Process captures only standard output, and drops arguments after about 1000. So a shell sends the errors to a file,
# and reads the inputs' names from another.
BindGlobal("BAER_Shell",
  "case $1 in /*) c=$1 ;; *) c=$PWD/$1 ;; esac; shift; cd \"$0\" && exec \"$c\" \"$@\" $(cat inputs) 2>errors");

# A check that is no proof must not pass in silence.
BindGlobal("BAER_ReportChecks", function(text)
  local line;
  if ValueOption("Check") <> true then return; fi;
  for line in SplitString(text, "\n") do
    if StartsWith(line, "  agrees: ") or StartsWith(line, "  A wrong answer") then
      Info(InfoBaer, 1, NormalizedWhitespace(line));
    elif StartsWith(line, "  out of reach: ") or PositionSublist(line, "\"out-of-reach\"") <> fail then
      Info(InfoWarning, 1, "baer: an order was computed twice, but its proof is out of reach");
    fi;
  od;
end);

# Runs a command on the groups, which messages call by these names. The result has its exit status and its output.
BindGlobal("BAER_Run", function(command, groups, names)
  local executable, folder, remove, arguments, option, output, stream, status, message, open, i;
  if not ForAll(groups, IsGroup) then
    ErrorNoReturn("baer: ", names[PositionProperty(groups, G -> not IsGroup(G))], " is not a group");
  fi;
  executable := BAER_Executable();
  folder := DirectoryTemporary();
  remove := function()
    RemoveDirectoryRecursively(Filename(folder, ""));
    # GAP would try to remove the folder again when it ends, and complain.
    GAPInfo.DirectoriesTemporary := Filtered(GAPInfo.DirectoriesTemporary, IsDirectoryPath);
  end;
  for i in [1 .. Length(groups)] do
    message := BAER_Write(groups[i], Filename(folder, names[i]));
    if message <> true then
      remove();
      ErrorNoReturn("baer: ", names[i], ": ", message);
    fi;
  od;
  Info(InfoBaer, 1, "baer ", command[1], " on ", Length(groups), " group(s)");
  FileString(Filename(folder, "inputs"), JoinStringsWithSeparator(names, "\n"));
  arguments := ShallowCopy(command);
  # What a check has confirmed is a notice.
  if ValueOption("Check") <> true then
    Add(arguments, "--quiet");
  fi;
  for option in ["Timeout", "Threads", "Scheme"] do
    if ValueOption(option) <> fail then
      Append(arguments, [Concatenation("--", LowercaseString(option)), String(ValueOption(option))]);
    fi;
  od;
  if ValueOption("Check") = true then
    Add(arguments, "--check");
  fi;
  output := "";
  stream := OutputTextString(output, true);
  status := Process(DirectoryCurrent(), Filename(DirectoriesSystemPrograms(), "sh"), InputTextNone(), stream,
    Concatenation(["-c", BAER_Shell, Filename(folder, ""), executable], arguments));
  CloseStream(stream);
  message := StringFile(Filename(folder, "errors"));
  remove();
  # A shell that could not start the command may end with 1 too, and that must not pass for a no.
  if status = 0 or status = 1 and message <> fail and PositionSublist(message, "not isomorphic") <> fail then
    BAER_ReportChecks(Concatenation(message, output));
    return rec(status := status, output := output);
  elif message <> fail then
    # GAP's coset enumeration may reach further than the command's proof that a presentation is finite.
    open := Filtered([1 .. Length(groups)], i -> IsFpGroup(groups[i]) and not HasSize(groups[i])
      and ForAny(SplitString(message, "\n"), line -> StartsWith(line, Concatenation("error: ", names[i], ":"))
        and PositionSublist(line, "proved") <> fail));
    if open <> [] then
      Info(InfoWarning, 1, "baer: ", names[open[1]], " is not proved finite, so GAP looks for its Size, which may not end");
      Perform(groups{open}, Size);
      return ValueGlobal("BAER_Run")(command, groups, names);
    fi;
    message := First(SplitString(message, "\n"), line -> not (StartsWith(line, "note: ") or StartsWith(line, " ")));
  fi;
  if message = fail or message = "" then
    message := "the command was stopped";
  fi;
  message := ReplacedString(message, "error: ", "");
  # Advice on the command's flags is of no use here.
  i := PositionSublist(message, ". To read ");
  if i <> fail then message := message{[1 .. i - 1]}; fi;
  ErrorNoReturn("baer: ", message);
end);

# The results for a list of groups. From the output for some of them, and those groups, parse makes a result for each.
BindGlobal("BAER_RunOnList", function(arguments, groups, parse)
  local most, results, start, part, names;
  if not IsDenseList(groups) then
    ErrorNoReturn("baer: expected a list of groups");
  fi;
  # Systems limit the length of a command.
  most := 50000;
  results := [];
  for start in most * [0 .. QuoInt(Length(groups) + most - 1, most) - 1] do
    part := [start + 1 .. Minimum(start + most, Length(groups))];
    names := List(part, i -> Concatenation("G", String(i)));
    if Length(groups) = 1 then names := ["G"]; fi;
    Append(results, parse(BAER_Run(arguments, groups{part}, names).output, groups{part}));
  od;
  if Length(results) <> Length(groups) then
    ErrorNoReturn("baer: the command gave ", Length(results), " results for ", Length(groups), " groups");
  fi;
  return results;
end);

# The function that the code defines, without making its name global.
BindGlobal("BAER_Function", function(code, name)
  return ReadAsFunction(InputTextString(Concatenation("local ", name, ";\n", code, "return ", name, ";")))();
end);
