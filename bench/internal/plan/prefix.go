package plan

import (
	"context"
	"sync"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/internal/hooks"
	"github.com/blossombench/blossombench/methods"
)

// groups joins the methods that differ only in when they stop.
func (p Plan) groups() [][]*catalogue.Method {
	var groups [][]*catalogue.Method
	places := map[string]int{}
	for i, method := range p.Methods {
		key := method.Identity
		if sharer, shares := method.New(context.Background()).(hooks.Sharer); shares {
			key = sharer.PrefixKey()
		}
		if _, seen := places[key]; !seen {
			places[key], groups = len(groups), append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], &p.Methods[i])
	}
	return groups
}

// Sharing returns a function that makes each of one job's methods take the steps that an earlier one has computed.
func Sharing() func(methods.Method) methods.Method {
	cache := new(sync.Map)
	return func(method methods.Method) methods.Method {
		if sharer, shares := method.(hooks.Sharer); shares {
			return sharer.Sharing(cache)
		}
		return method
	}
}
