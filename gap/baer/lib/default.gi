# The choice to have IsomorphismGroups and AutomorphismGroup call the package.

BindGlobal("BAER_Default", rec(isOn := false));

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
