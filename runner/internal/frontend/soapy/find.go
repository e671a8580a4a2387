package soapy

// Find returns the arguments of each device that answers, and the paths of the
// installed modules. It loads every module, and some of those search the network.
func Find() (devices []map[string]string, modules []string, err error) {
	lib, err := load()
	if err != nil {
		return nil, nil, err
	}
	return lib.devices(), lib.modules(), nil
}

func (lib *library) devices() []map[string]string {
	var n uint64
	first := lib.enumerate("", &n)
	return lib.takeKwargs(first, n)
}

func (lib *library) modules() []string {
	var n uint64
	first := lib.listModules(&n)
	return lib.takeStrings(first, n)
}
