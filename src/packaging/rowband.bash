# bash completion for rowband. Commands, options and presets come from the program itself.

_rowband_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$current")
}

# Bash cuts a word at : and =, so the PRESET is taken from the line, and only its end is offered.
_rowband_preset() {
    local word=$1 offers
    mapfile -t offers < <("$program" --complete-preset "${word/#\~/$HOME}" 2>/dev/null)
    [[ $word != '~'* ]] || offers=("${offers[@]/#"$HOME"/\~}")
    COMPREPLY=("${offers[@]#"${word%"$current"}"}")
    [[ ${COMPREPLY[*]} != *[:=] ]] || compopt -o nospace 2>/dev/null
}

_rowband() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 command=${COMP_WORDS[1]} options value
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _rowband_offer "render live audition inspect presets devices --help --version"
        return
    fi

    local typed
    read -ra typed <<<"${COMP_LINE:0:COMP_POINT}."
    if ((${#typed[@]} == 3)) && [[ $command != devices && ${typed[2]} != -* ]]; then
        _rowband_preset "${typed[2]%.}"
        return 0
    fi

    # Lines of "--option VALUE".
    options=$("$program" "$command" --help 2>/dev/null |
        sed -nE 's/^  (--[a-z-]+( [^ ]+)?).*/\1/p')
    value=$(sed -n "s/^${previous//[^a-z-]/} //p" <<<"$options")
    if [[ $previous == --* && $value == *[^]] ]]; then
        [[ $value != *[\|,]* ]] || _rowband_offer "${value//[|,]/ }"
        [[ $value == FILE || $value == DIR ]] || compopt +o default 2>/dev/null
    elif [[ $current == -* ]]; then
        _rowband_offer "$(cut -d ' ' -f 1 <<<"$options")"
    fi
    return 0
}

# Where nothing is offered, bash completes file names.
complete -o default -F _rowband rowband
