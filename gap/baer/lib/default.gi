# The choice to have IsomorphismGroups, AutomorphismGroup and IdGroup call the package.

BindGlobal("BAER_Default", rec(isOn := false, hasLayer := false));

InstallGlobalFunction(BaerApplies, function(G)
  # In other groups even the test of finiteness may never end.
  if not (IsGroup(G) and HasIsFinite(G) and IsFinite(G) and IsPGroup(G)) or IsAbelian(G) then
    return false;
  fi;
  # The command has a limit on the order, beyond p-class 2.
  return Size(G) <= PrimePGroup(G)^512 or BAER_HasPClass2(GeneratorsOfGroup(G), PrimePGroup(G));
end);

InstallMethod(AutomorphismGroup, "by baer, if that was chosen", [IsGroup and IsFinite], SUM_FLAGS, function(G)
  if not (BAER_Default.isOn and BaerApplies(G)) then
    TryNextMethod();
  fi;
  return BaerAutomorphismGroup(G);
end);

# A last layer of the SmallGroups library, which identifies the groups of the orders that have a catalogue.
BindGlobal("BAER_AddLayer", function()
  if BAER_Default.hasLayer or not ForAll(["SmallGroupsAddLayer", "SMALL_GROUPS_LIBRARY_NUMBER"], IsBoundGlobal) then
    return;
  fi;
  BAER_Default.hasLayer := true;
  ValueGlobal("SmallGroupsAddLayer")(rec(
    name := "baer",
    after := RecNames(ValueGlobal("SMALL_GROUPS_LAYERS")),
    available := ReturnFail,
    group := ReturnFail,
    idAvailable := function(order)
      if BAER_Default.isOn and IsPrimePowerInt(order) and BaerIdentify(CyclicGroup(order)).smallGroup <> fail then
        return rec();
      fi;
      return fail;
    end,
    # A layer gives the place at which the library stores a group, which for order p^7 may not be its number.
    id := {G, info} -> ValueGlobal("SMALL_GROUPS_LIBRARY_NUMBER")(Size(G), BaerIdentify(G).smallGroup)));
end);

# IsomorphismGroups is a plain function, which takes no methods.
InstallGlobalFunction(BaerUseByDefault, function(flag)
  local replace;
  if not flag in [true, false] then
    ErrorNoReturn("baer: expected true or false");
  fi;
  replace := function(value)
    MakeReadWriteGlobal("IsomorphismGroups");
    UnbindGlobal("IsomorphismGroups");
    BindGlobal("IsomorphismGroups", value);
  end;
  if flag and not BAER_Default.isOn then
    BAER_Executable();
    BAER_AddLayer();
    BAER_Default.own := IsomorphismGroups;
    replace(function(G, H)
      if BaerApplies(G) and BaerApplies(H) then
        return BaerIsomorphism(G, H);
      fi;
      return BAER_Default.own(G, H);
    end);
  elif BAER_Default.isOn and not flag then
    replace(BAER_Default.own);
  fi;
  BAER_Default.isOn := flag;
end);
