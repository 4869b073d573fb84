#compdef rowband
# zsh completion for rowband. Options and presets come from the program itself.

local program=${~words[1]} command=$words[2] line name value help action
local -a specs presets

if (( CURRENT == 2 )); then
    compadd -- render live audition inspect presets devices --help --version
    return
fi

# In the help, a long option's text is on the next line.
help=$($program $command --help 2>/dev/null)
for line in ${(M)${(f)${help//$'\n'          /  }}:#  --*}; do
    [[ $line =~ '^  (--[a-z-]+) ([^ ]*)( FILE)? +(.*)$' ]] || continue
    name=$match[1] value=$match[2]
    case $value in
        (''|*\]) action= ;;
        (FILE) action=':file:_files' ;;
        (DIR) action=':folder:_directories' ;;
        (*'|'*) action=":value:(${value//|/ })${match[3]:+:file:_files}" ;;
        (*,*) action=":value:_sequence compadd - ${value//,/ }" ;;
        (*) action=":${value//:/\\:}: " ;;
    esac
    specs+=("*${name}[${match[4]//:/\\:}]$action")
done

[[ $command == devices ]] || specs+=('1:preset:->preset' '*:file:_files')
shift words
(( CURRENT-- ))
local curcontext=$curcontext state state_descr
local -A opt_args
_arguments -C $specs && return
if [[ $state == preset ]]; then
    # Shapes end with a colon, and the keys of a short preset with an equals sign.
    local -a offers=(${(f)"$($program --complete-preset ${(Q)PREFIX} 2>/dev/null)"})
    if compset -P '*[:,]'; then
        compadd -Q -S '' -- ${offers##*[:,]}
        return
    fi
    for line in ${(f)"$($program presets 2>/dev/null)"}; do
        [[ $line =~ '^([^ ]+) +(.*)$' ]] && presets+=("$match[1]:$match[2]")
    done
    local found=1
    _describe preset presets && found=0
    compadd -S '' -- ${(M)offers:#*:} && found=0
    (( found == 0 )) || _files
fi
