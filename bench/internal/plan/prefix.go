package plan

import (
	"cmp"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
)

// groups joins the methods that differ only in when they stop.
func (p Plan) groups() [][]*catalogue.Method {
	var groups [][]*catalogue.Method
	places := map[string]int{}
	for i, method := range p.Methods {
		key := cmp.Or(method.Prefix, method.Identity)
		if _, seen := places[key]; !seen {
			places[key], groups = len(groups), append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], &p.Methods[i])
	}
	return groups
}
