# bash completion for rowband. Commands, options and presets come from the program itself.

_rowband_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$current")
}

_rowband() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 command=${COMP_WORDS[1]} options value
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _rowband_offer "render live audition inspect presets devices --help --version"
        return
    fi

    # Lines of "--option VALUE".
    options=$("$program" "$command" --help 2>/dev/null |
        sed -nE 's/^  (--[a-z]+( [^ ]+)?).*/\1/p')
    value=$(sed -n "s/^--${previous//[^a-z]/} //p" <<<"$options")
    if [[ $previous == --* && $value == [^[]* ]]; then
        [[ $value != *'|'* ]] || _rowband_offer "${value//|/ }"
        [[ $value == FILE || $value == DIR ]] || compopt +o default 2>/dev/null
    elif [[ $current == -* ]]; then
        _rowband_offer "$(cut -d ' ' -f 1 <<<"$options")"
    elif ((COMP_CWORD == 2)) && [[ $command != devices ]]; then
        _rowband_offer "$("$program" presets 2>/dev/null | sed -nE 's/^([^ ]+) .*/\1/p')"
    fi
    return 0
}

# Where nothing is offered, bash completes file names.
complete -o default -F _rowband rowband
