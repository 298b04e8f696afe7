#!/usr/bin/env bash
# Prints src/format/small_groups/codes.txt, from the SmallGroups library of a GAP.
# Run it again when ids change: look-ups stay right without that, but become slow.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"${BAER_GAP:-gap}" -q -b <<'GAP' | sed -n 's/^group //p' >"$work/codes"
SetPrintFormattingStatus("*stdout*", false);
for largest in [2^7, 3^6, 5^6, 7^6, 11^5, 13^5, 17^5, 19^5, 23^5, 29^5, 31^5] do
  for order in Difference(DivisorsInt(largest), [1]) do
    for number in [1 .. NrSmallGroups(order)] do
      Print("\ngroup ", order, " ", CodePcGroup(SmallGroup(order, number)), "\n");
    od;
  od;
od;
GAP

awk '{ print "G" NR " := PcGroupCode(" $2 ", " $1 ");" }' "$work/codes" |
  "${BAER:-baer}" canon - --scheme 2 | cut -c 3-8 >"$work/hints"

cat <<'HEAD'
# Presentations from the SmallGroups library, copyright Hans Ulrich Besche, Bettina Eick and Eamonn O'Brien,
# under the Artistic License 2.0. Its source is at https://github.com/gap-packages/smallgrp.
# scripts/small-groups.sh wrote this file. A line has an order, GAP's CodePcGroup, and a hint for look-ups.
# The lines of one order are in the order of the library's numbers.
HEAD
paste -d ' ' "$work/codes" "$work/hints"
