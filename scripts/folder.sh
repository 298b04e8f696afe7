# shellcheck shell=bash
# Sourced by the other scripts. `claim FOLDER PARTS ARGUMENT...` gives the folder to this job, or ends the script if it
# holds another, whose parts would be merged as though they were this one's.

claim() {
    local folder=$1 request inputs argument
    shift
    request=$(printf '%q ' "$@")
    # The same words are another job if the scheme or an input has changed.
    inputs=$(
        echo "BAER_SCHEME=${BAER_SCHEME:-}"
        for argument; do
            if [[ $2 == canon && -f $argument ]]; then cksum <"$argument"; fi
        done
    )
    mkdir -p "$folder"
    local results=("$folder"/part-*.jsonl*)
    if [[ ! -e $folder/request && -e ${results[0]} ]]; then
        echo "$folder holds results of an unknown run; if it is this one, create the empty file $folder/request" >&2
        exit 2
    elif [[ -s $folder/request && $(<"$folder/request") != "$request" ]]; then
        echo "$folder holds another run: $(<"$folder/request")" >&2
        exit 2
    elif [[ -s $folder/inputs.cksum && $(<"$folder/inputs.cksum") != "$inputs" ]]; then
        echo "$folder holds a run on other inputs, or with another BAER_SCHEME" >&2
        exit 2
    fi
    echo "$request" >"$folder/request"
    echo "$inputs" >"$folder/inputs.cksum"
}
