package crawl

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func cappedAt(t *testing.T, url string, rows int) string {
	return fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.RowCap}, Rows: rows}).URL
}

func TestBlankNodesOfAScopeAmongManyOthers(t *testing.T) {
	f := town(24, true)
	for i := range 1000 {
		f.add(rdf.NewBlank(fmt.Sprint("stranger", i)), "unrelated", rdf.NewInteger(int64(i)))
	}
	r := request{Selectors: named("Visit"), Scope: scope{PathLength: 2}}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		res, _ := facts(t, cappedAt(t, f.serve(t, engine).URL, 100), newCache(t), r)
		checkCrawl(t, graph.NewMemory(f), r, res)
		if strangers := objectsOf(t, res.Sets[0].Snapshot, ex+"unrelated"); len(strangers) > 0 {
			t.Errorf("read %d triples outside the scope", len(strangers))
		}
	})
}

func TestLinkedBlankNodesPastTheCapAreAGap(t *testing.T) {
	f := town(10, true)
	for i := range 40 {
		f.add(rdf.NewBlank(fmt.Sprint("cell", i)), vocab.RDF+"rest", rdf.NewBlank(fmt.Sprint("cell", i+1)))
	}
	url := cappedAt(t, f.serve(t, quickEngine).URL, 30)
	res := must(openOrFill(t.Context(), newClient(t, url, endpoint.Options{}), newCache(t), request{}))(t)
	if len(res.Gaps) != 1 || !strings.Contains(res.Gaps[0].What, "blank nodes") || res.Gaps[0].Missing != 40 {
		t.Fatalf("gaps: %+v", res.Gaps)
	}
	checkSame(t, "all else", town(10, true), triplesOf(t, res.Whole))
}

func TestSetOfObjectsWithBlankMembers(t *testing.T) {
	var f fixture
	for i := range 9 {
		object := iri("thing/%d", i)
		if i%4 == 1 {
			object = rdf.NewBlank(fmt.Sprint("thing", i))
		}
		f.add(iri("owner/%d", i%2), "owns", object)
		f.add(iri("owner/2"), "owns", object)
		f.add(object, "size", rdf.NewInteger(int64(i)))
	}
	r := request{Selectors: []graph.Selector{{Where: "[] " + iri("owns").String() + " ?fact"}}, Scope: scope{PathLength: 1}}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		res, _ := facts(t, f.serve(t, engine).URL, newCache(t), r)
		set := res.Sets[0]
		if sizes := objectsOf(t, set.Snapshot, ex+"size"); set.Total != 9 || set.Members.GetCardinality() != 9 || len(sizes) != 9 {
			t.Errorf("%d members of %d, with %d sizes", set.Members.GetCardinality(), set.Total, len(sizes))
		}
	})
}
