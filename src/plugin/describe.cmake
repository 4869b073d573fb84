# Writes the bundle's Turtle files: the plug-ins, their ports in the order of ports.h, and the
# preset menu.

# Appends a port to the variable `ports`, as number `index`, and counts on.
function(rowband_add_port ports types name)
    string(STRIP "${name}" name)
    string(TOLOWER "${name}" symbol)
    string(REPLACE " " "_" symbol "${symbol}")
    set(statements "a ${types}" "lv2:index ${index}" "lv2:symbol \"${symbol}\""
        "lv2:name \"${name}\"" ${ARGN})
    list(JOIN statements " ;\n        " body)
    set(${ports} "${${ports}} , [\n        ${body}\n    ]" PARENT_SCOPE)
    math(EXPR next "${index} + 1")
    set(index ${next} PARENT_SCOPE)
endfunction()

# The plug-ins differ only in their audio ports. The arguments after the title name the channels.
function(rowband_describe_plugin layout title)
    set(index 8)
    foreach(channel IN LISTS ARGN)
        rowband_add_port(audio_ports "lv2:InputPort , lv2:AudioPort" "In ${channel}")
        rowband_add_port(audio_ports "lv2:OutputPort , lv2:AudioPort" "Out ${channel}")
    endforeach()
    set(speed ${index})
    math(EXPR depth "${index} + 1")
    math(EXPR index "${index} + 2")
    foreach(axis 1 2)
        rowband_add_port(axis_ports "lv2:InputPort , lv2:ControlPort" "Axis ${axis}"
            "rdfs:comment \"0 to 1 covers another of the preset's axes. Below 0 it is off\""
            "lv2:portProperty lv2:connectionOptional"
            "lv2:scalePoint <urn:rowband:off>"
            "lv2:default -0.125" "lv2:minimum -0.125" "lv2:maximum 1.0")
    endforeach()
    if(layout MATCHES side-chain)
        foreach(channel IN LISTS ARGN)
            rowband_add_port(side_ports "lv2:InputPort , lv2:AudioPort" "Side ${channel}"
                "lv2:portProperty lv2:isSideChain , lv2:connectionOptional")
        endforeach()
    endif()
    configure_file(plugin.ttl.in ${bundle}/${layout}.ttl @ONLY)
    set(plugin_entries "${plugin_entries}
<urn:rowband:${layout}>
    a lv2:Plugin ;
    lv2:binary <rowband.so> ;
    rdfs:seeAlso <${layout}.ttl> .
" PARENT_SCOPE)
endfunction()
rowband_describe_plugin(mono mono " ")
rowband_describe_plugin(stereo stereo Left Right)
rowband_describe_plugin(mono-side-chain "mono with side chain" " ")
rowband_describe_plugin(stereo-side-chain "stereo with side chain" Left Right)

# The paper's example has to give the paper's numbers, which are too loud to meet in a menu.
set(trim_of_example-4-6 -19)

# Each shipped preset is an entry in the menus of the plug-ins that can play it.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.yaml)
foreach(preset IN LISTS presets)
    cmake_path(GET preset STEM LAST_ONLY name)
    set(plugins mono stereo mono-side-chain stereo-side-chain)
    file(STRINGS ${preset} follows_side REGEX "^[^#]*input: side")
    if(follows_side)
        list(FILTER plugins INCLUDE REGEX side-chain)
    endif()
    list(TRANSFORM plugins REPLACE ".+" "<urn:rowband:\\0>")
    list(JOIN plugins " , " plugins)
    set(trim "")
    if(DEFINED trim_of_${name})
        set(trim " ;\n        <urn:rowband:trim> \"${trim_of_${name}}\"^^xsd:float")
    endif()
    string(APPEND preset_entries "
<urn:rowband:preset:${name}>
    a pset:Preset ;
    lv2:appliesTo ${plugins} ;
    rdfs:label \"${name}\" ;
    state:state [
        <urn:rowband:preset> \"${name}\" ;
        <urn:rowband:stateVersion> \"2\"^^xsd:int${trim}
    ] .
")
endforeach()
configure_file(manifest.ttl.in ${bundle}/manifest.ttl @ONLY)
