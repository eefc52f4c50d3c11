#compdef semtui

_semtui() {
  local curcontext=$curcontext state state_descr line
  local -A opt_args
  local -a commands=(
@COMMANDS@
  )
  _arguments -C -S \
@OPTIONS@
    '1: :->first' '2:: :->second' && return
  case $state in
    first)
      _describe command commands
      _files ;;
    second)
      case $line[1] in
@OPERANDS@
      esac ;;
  esac
}

if [ "$funcstack[1]" = _semtui ]; then _semtui "$@"; else compdef _semtui semtui; fi
