package soapy

import "unsafe"

// This file copies what the C library returns into Go's memory.

// goString copies a C string. It returns "" for nil.
func goString(first *byte) string {
	if first == nil {
		return ""
	}
	n := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(first), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(first, n))
}

// goMap copies the keys and values of k.
func (k kwargs) goMap() map[string]string {
	keys := unsafe.Slice(k.keys, k.size)
	values := unsafe.Slice(k.values, k.size)
	copied := make(map[string]string, k.size)
	for i, key := range keys {
		copied[goString(key)] = goString(values[i])
	}
	return copied
}

// takeString copies and frees a string.
func (lib *library) takeString(first *byte) string {
	defer lib.free(unsafe.Pointer(first))
	return goString(first)
}

// takeStrings copies and frees a list of n strings.
func (lib *library) takeStrings(first **byte, n uint64) []string {
	if first == nil {
		return nil
	}
	var copied []string
	for _, text := range unsafe.Slice(first, n) {
		copied = append(copied, goString(text))
	}
	lib.clearStrings(&first, n)
	return copied
}

// takeSpans copies and frees a list of n ranges.
func (lib *library) takeSpans(first *span, n uint64) []span {
	if first == nil {
		return nil
	}
	copied := make([]span, n)
	copy(copied, unsafe.Slice(first, n))
	lib.free(unsafe.Pointer(first))
	return copied
}

// takeKwargs copies and frees a list of n sets of arguments.
func (lib *library) takeKwargs(first *kwargs, n uint64) []map[string]string {
	if first == nil {
		return nil
	}
	var copied []map[string]string
	for _, args := range unsafe.Slice(first, n) {
		copied = append(copied, args.goMap())
	}
	lib.clearKwargs(first, n)
	return copied
}
