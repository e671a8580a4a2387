package grc

import "github.com/crx-radio/crx/internal/yamlfile"

// readYAML reads the format of Companion 3.8 and later.
func (f *Flowgraph) readYAML() error {
	return yamlfile.Read(f.file, func(root yamlfile.Node) {
		if !root.IsMap() || !root.Get("options").Present() && !root.Get("blocks").Present() {
			panic(root.Pos().Errorf("this is not a GNU Radio Companion flowgraph").
				Fix("it should have options:, blocks: and connections:"))
		}
		f.options = readParameters(root.Get("options"))
		f.blocksPos = root.Get("blocks").Pos()
		for _, n := range root.Get("blocks").Items() {
			f.readBlock(n)
		}
		for _, n := range root.Get("connections").Items() {
			f.readConnection(n)
		}
	})
}

func readParameters(block yamlfile.Node) parameters {
	all := parameters{}
	for _, p := range block.Get("parameters").Entries() {
		if p.Present() && !p.IsList() && !p.IsMap() {
			all[p.Key()] = parameter{text: p.Text(), pos: p.Pos()}
		}
	}
	return all
}

func (f *Flowgraph) readBlock(n yamlfile.Node) {
	b := &instance{name: n.Get("name").Text(), id: n.Get("id").Text(), pos: n.Pos(), parameters: readParameters(n)}
	if n.Get("parameters").IsMap() {
		b.parametersPos = n.Get("parameters").Pos()
	}
	state := "enabled"
	if given := n.Get("states").Get("state"); given.Present() {
		state = given.Text()
	}
	f.addBlock(b, state)
}

func (f *Flowgraph) readConnection(n yamlfile.Node) {
	words := n.Items()
	if n.IsMap() { // as later releases write a connection that has settings
		words = []yamlfile.Node{n.Get("src_blk_id"), n.Get("src_port_id"), n.Get("snk_blk_id"), n.Get("snk_port_id")}
	}
	if len(words) < 4 {
		panic(n.Pos().Errorf("a connection needs two blocks, each with a port").Fix("write [source, '0', sink, '0']"))
	}
	f.addConnection(connection{words[0].Text(), words[1].Text(), words[2].Text(), words[3].Text()}, n.Pos())
}
