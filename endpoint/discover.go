package endpoint

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Discovery, the search for the right URL, is bounded in requests, time and bytes.
const (
	maxCandidates = 8
	discoveryTime = 15 * time.Second
	maxProbeBody  = 1 << 20
)

// Where servers list their datasets.
const (
	fusekiListing = "/$/server"
	rdf4jListing  = "/repositories" // GraphDB's too
)

const writeServices = `update|upload|store|statements|sparql-auth|sparql-graph-crud(-auth)?`

var (
	// writeService leaves out a lone /data, which is a common name for a dataset.
	writeService = regexp.MustCompile(`(?i)(/(` + writeServices + `)|[^/]/data)/?$`)
	// sibling matches the last part of a path that may stand beside the query service.
	sibling    = regexp.MustCompile(`(?i)/(` + writeServices + `|data|sparql|query|get|shacl|conductor|fct|[\w-]+\.(html|vspx?))$`)
	repository = regexp.MustCompile(`^(.*)/repositories/([^/]+)`)
)

// candidatePaths returns the paths where the query service of u may be, or a list of
// such services, likeliest first.
func candidatePaths(u *url.URL) []string {
	path := strings.TrimRight(u.Path, "/")
	base := sibling.ReplaceAllString(path, "")
	var paths []string
	if id := u.Query().Get("repositoryId"); id != "" { // GraphDB's workbench
		paths = append(paths, base+rdf4jListing+"/"+id)
	}
	if m := repository.FindStringSubmatch(path); m != nil {
		listing := strings.Replace(m[1], "rdf4j-workbench", "rdf4j-server", 1) + rdf4jListing
		paths = append(paths, listing+"/"+m[2], listing)
	}
	if path != u.Path && path != "" && !writeService.MatchString(path) {
		paths = append(paths, path)
	}
	paths = append(paths, base+"/sparql", base+"/query")
	if base != path {
		paths = append(paths, base)
	}
	if base == "" {
		// A Fuseki without its interface lists nothing, but its manual says /ds.
		paths = append(paths, fusekiListing, "/ds/sparql", rdf4jListing, "/blazegraph/sparql", "/bigdata/sparql", "/rdf4j-server"+rdf4jListing)
	} else {
		first, _, _ := strings.Cut(base[1:], "/")
		top := "/" + first
		// QLever's interface at /NAME queries /api/NAME.
		paths = append(paths, fusekiListing, "/api"+top, "/sparql", top+fusekiListing, strings.Replace(top, "-workbench", "-server", 1)+rdf4jListing, rdf4jListing)
	}
	var distinct []string
	for _, p := range paths {
		if p != u.Path && !slices.Contains(distinct, p) {
			distinct = append(distinct, p)
		}
	}
	return distinct[:min(maxCandidates, len(distinct))]
}

// discover returns the paths of query services on the endpoint's host. With
// recheck it first makes sure that the address itself is none.
func (c *Client) discover(ctx context.Context, recheck bool) []string {
	ctx, cancel := context.WithTimeout(ctx, discoveryTime)
	defer cancel()
	if recheck {
		if found, stop := c.probe(ctx, c.address.url.Path); stop || found != nil {
			return nil
		}
	}
	for _, path := range candidatePaths(c.address.url) {
		if found, stop := c.probe(ctx, path); stop || found != nil {
			return found
		}
	}
	return nil
}

// probe returns path if it answers an empty ASK, or the services that it lists.
// It sends one GET, which changes nothing, and follows no redirect, which could
// lead to another host.
func (c *Client) probe(ctx context.Context, path string) (found []string, stop bool) {
	u, listing := c.address.at(path), strings.HasSuffix(path, fusekiListing) || strings.HasSuffix(path, rdf4jListing)
	if !listing {
		u.RawQuery = strings.TrimPrefix(u.RawQuery+"&query="+url.QueryEscape("ASK {}"), "&")
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, u.String(), nil)
	if err != nil || c.limiter.enter(ctx) != nil {
		return nil, true
	}
	defer c.limiter.leave(0, nil)
	if c.limiter.spend() != nil {
		return nil, true
	}
	request.Header.Set("Accept", "application/sparql-results+json, application/json;q=0.9, application/sparql-results+xml;q=0.5")
	request.Header.Set("User-Agent", c.options.userAgent())
	maps.Copy(request.Header, c.private)
	response, err := c.http.Do(request)
	if err != nil {
		return nil, true
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(io.LimitReader(response.Body, maxProbeBody)) // a truncated body fails to parse
	switch status := response.StatusCode; {
	case status != http.StatusOK:
		return nil, status == http.StatusForbidden || status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable
	case listing:
		return listed(path, body), false
	}
	if doc := newDocument(nil, new(table), c.limits); doc.decode(bytes.NewReader(body)) == nil && doc.hasBoolean {
		return []string{path}, false
	}
	return nil, false
}

// listed returns the paths of the query services in a list of datasets.
func listed(path string, body []byte) (paths []string) {
	var list struct {
		Datasets []struct {
			Name     string `json:"ds.name"`
			Services []struct {
				Type      string   `json:"srv.type"`
				Endpoints []string `json:"srv.endpoints"`
			} `json:"ds.services"`
		}
		Results struct {
			Bindings []struct{ ID struct{ Value string } }
		}
	}
	if json.Unmarshal(body, &list) != nil {
		return nil
	}
	for _, dataset := range list.Datasets {
		for _, service := range dataset.Services {
			if service.Type == "query" && len(service.Endpoints) > 0 {
				full := strings.TrimSuffix(path, fusekiListing) + dataset.Name + "/" + slices.Max(service.Endpoints)
				paths = append(paths, strings.TrimSuffix(full, "/"))
			}
		}
	}
	for _, row := range list.Results.Bindings {
		if id := row.ID.Value; id != "" && id != "SYSTEM" {
			paths = append(paths, path+"/"+id)
		}
	}
	slices.Sort(paths)
	return paths
}
