function __pnsync_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    set -e words[1]
    set -g __pnsync_found (pnsync __complete $words ":$typed" 2>/dev/null)
    set -q __pnsync_found[1]
end
complete -c pnsync -f -n __pnsync_complete -a '$__pnsync_found'
