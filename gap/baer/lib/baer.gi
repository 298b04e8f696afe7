# Isomorphisms and ids.

InstallGlobalFunction(BaerIsomorphism, function(G, H)
  local run;
  run := BAER_Run(["iso", "--to", "gap"], [G, H], ["G", "H"]);
  if run.status = 1 then
    return fail;
  fi;
  return BAER_Function(run.output, "baer_isomorphism")(G, H);
end);

InstallGlobalFunction(BaerIds, groups -> BAER_RunOnList(["canon"], groups,
  {output, groups} -> List(Filtered(SplitString(output, "\n"), line -> not StartsWith(line, " ")), line -> SplitString(line, " ")[1])));

InstallGlobalFunction(BaerId, G -> BaerIds([G])[1]);

InstallGlobalFunction(BaerIdentify, function(G)
  local parts, after, result;
  # No string in this JSON holds a quotation mark.
  parts := SplitString(BAER_Run(["id", "--json"], [G], ["G"]).output, "\"");
  after := {key, steps} -> parts[Position(parts, key) + steps];
  result := rec(id := after("id", 2), order := Int(after("order", 2)), smallGroup := fail, code := fail);
  if "small_group" in parts then
    result.smallGroup := Int(Filtered(after("small_group", 1), IsDigitChar));
  fi;
  if "code" in parts then
    result.code := Int(after("code", 2));
  fi;
  return result;
end);

InstallGlobalFunction(BaerClassify, function(groups)
  local ids, distinct, classes, i;
  # The ids are not shown, so they may be of the scheme that reaches furthest.
  ids := BaerIds(groups : Scheme := 2);
  for i in PositionsProperty(groups, IsTrivial) do
    ids[i] := "trivial";
  od;
  distinct := Set(ids);
  classes := List(distinct, id -> []);
  for i in [1 .. Length(ids)] do
    Add(classes[PositionSorted(distinct, ids[i])], i);
  od;
  return Set(classes);
end);
