# Prints the codes of groups of the SmallGroups library, as CodePcGroup gives them.

# The library packs the groups of order 512 in blocks of 1000. A group is 120 bits, one for each generator that can be
# on the right of each relation. A block, and then each run within it, gives four digits to base 3 with each letter:
# a bit, or 2 for one that is left open. A last letter for each group fills the up to six bits that are still open.
BAER_Letters := Concatenation("%&()*+,-./0123456789:<=>", CHARS_UALPHA, "[]^", CHARS_LALPHA, "{}");;

BAER_Digits := letters -> Concatenation(List(letters,
  letter -> CoefficientsMultiadic([3, 3, 3, 3], Position(BAER_Letters, letter) - 1)));;

# What each of the 120 bits adds to the values of the 8 powers and 36 commutators that a code lists.
BAER_Units := function()
  local slots, units, generator, earlier, later, unit;
  slots := Concatenation(List([1 .. 8], i -> [i, i]), Set(Combinations([1 .. 9], 2)));
  units := [];
  for generator in [2 .. 9] do
    for earlier in [1 .. generator - 1] do
      for later in [earlier .. generator - 1] do
        unit := 0 * [1 .. 44];
        unit[Position(slots, [earlier, later])] := 2 ^ (9 - generator);
        Add(units, unit);
      od;
    od;
  od;
  return units;
end;;

BAER_Code := function(values)
  local present, listed, slot;
  present := 0;
  listed := 0;
  for slot in [44, 43 .. 1] do
    present := 2 * present;
    if values[slot] <> 0 then
      present := present + 1;
      listed := 512 * listed + values[slot];
    fi;
  od;
  return present + 2 ^ 44 * listed;
end;;

# The codes of one block, without making its groups.
BAER_Unpack := function(block, sharedRuns)
  local units, fillings, common, open, width, codes, start, stop, digits, letters, fixed, free, letter;
  units := BAER_Units();
  fillings := Cartesian(List([1 .. 6], i -> [0, 1]));
  common := BAER_Digits(block{[1 .. 30]});
  open := Positions(common, 2);
  width := QuoInt(Length(open) + 3, 4);
  codes := [];
  start := 31;
  while start <= Length(block) do
    digits := ShallowCopy(common);
    digits{open} := BAER_Digits(block{[start + 1 .. start + width]}){[1 .. Length(open)]};
    stop := start + width + 1;
    while stop <= Length(block) and not block[stop] in " !" do
      stop := stop + 1;
    od;
    letters := block{[start + width + 1 .. stop - 1]};
    if block[start] = '!' then
      letters := sharedRuns[List(letters, letter -> Position(BAER_Letters, letter) - 1) * [81, 1]];
    fi;
    fixed := (digits mod 2) * units;
    free := Concatenation(units{Positions(digits, 2)}, NullMat(6, 44)){[1 .. 6]};
    for letter in letters do
      Add(codes, BAER_Code(fixed + fillings[Position(BAER_Letters, letter)] * free));
    od;
    start := stop;
  od;
  return codes;
end;;

BAER_Codes := function(order, first, last)
  local made, codes, block, packed, unpacked, numbers;
  made := number -> CodePcGroup(SmallGroup(order, number));
  if order <> 512 then
    return List([first .. last], made);
  fi;
  codes := [];
  for block in [QuoInt(first - 1, 1000) .. QuoInt(last - 1, 1000)] do
    numbers := [Maximum(first, 1000 * block + 1) .. Minimum(last, 1000 * block + 1000)];
    # Making a group loads its block.
    made(numbers[1]);
    packed := ValueGlobal("SMALL_GROUP_LIB")[512];
    unpacked := BAER_Unpack(packed[QuoInt(block, 100) + 1][block mod 100 + 1], packed[106]){numbers - 1000 * block};
    if ForAny([1, Length(numbers)], i -> unpacked[i] <> made(numbers[i])) then
      Error("this library packs the groups of order 512 in an unknown way");
    fi;
    Append(codes, unpacked);
  od;
  return codes;
end;;

BAER_PrintMarked := function(numbers)
  SetPrintFormattingStatus("*stdout*", false);
  Print("\n@baer@ ", JoinStringsWithSeparator(List(numbers, String), "\n"), "\n@baer@ end\n");
end;;
