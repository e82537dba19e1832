package cachedb

import "database/sql"

// CrawlIDs lists the finished crawls without reading their records, so it suits a poll.
func (c *Cache) CrawlIDs() (ids []int64, err error) {
	err = eachRow(c.db, `SELECT id FROM crawl WHERE finished IS NOT NULL`, nil, func(rows *sql.Rows) error {
		ids = append(ids, 0)
		return rows.Scan(&ids[len(ids)-1])
	})
	return ids, c.explain(err)
}
