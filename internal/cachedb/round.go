package cachedb

import (
	"database/sql"
	"encoding/json"
	"fmt"

	"github.com/spade/spade/insight"
)

const (
	keptBaselines = 16 // a cache may serve several jobs
	keptNews      = 50 // beside what is pending
)

// A Round is what one run of a scheduled job stores.
type Round struct {
	Run *insight.Run
	// Baseline makes Run the one that later runs are compared with.
	Baseline bool
	// News, if not nil, is kept for the feed, and with Post also for the webhook.
	News *insight.Diff
	Post bool
}

// storedNews names its job, by the settings. News from a release that named none
// belongs to every job.
type storedNews struct {
	*insight.Diff
	Job string `json:"job"`
}

const ofJob = `coalesce(CAST(body AS TEXT) ->> 'job', ?1) = ?1`

// AddRound stores all of a round or none of it, so that no crash can separate a
// run from its news. It sets the run's ID, there and in the news.
func (c *Cache) AddRound(r Round) error {
	return c.transact(func(tx *sql.Tx) error {
		if err := addRun(tx, r.Run); err != nil {
			return err
		}
		if err := setBaseline(tx, r); err != nil || r.News == nil {
			return err
		}
		r.News.To = r.Run.Stamp
		body, err := json.Marshal(storedNews{r.News, string(r.Run.Settings)})
		if err != nil {
			return err
		}
		_, err = tx.Exec(`
			INSERT INTO news VALUES (?, ?, ?);
			DELETE FROM news WHERE NOT pending AND run NOT IN (SELECT run FROM news ORDER BY run DESC LIMIT ?)`,
			r.Run.ID, r.Post, body, keptNews)
		return err
	})
}

func setBaseline(tx *sql.Tx, r Round) error {
	settings, partial := string(r.Run.Settings), len(r.Run.Result.Gaps) > 0
	_, err := tx.Exec(`
		UPDATE run SET job = ? WHERE id = ?;
		DELETE FROM baseline WHERE settings = ? AND partial > ?`,
		settings, r.Run.ID, settings, partial)
	if err != nil || !r.Baseline {
		return err
	}
	_, err = tx.Exec(`
		INSERT OR REPLACE INTO baseline SELECT ?, ?, id, body FROM run WHERE id = ?;
		DELETE FROM baseline WHERE run NOT IN (SELECT run FROM baseline ORDER BY run DESC LIMIT ?)`,
		settings, partial, r.Run.ID, keptBaselines)
	return err
}

// Baseline returns the run to compare a new one with, or nil. It has the same
// settings. Runs with gaps have a baseline of their own until the next complete
// run, so that they never displace a complete one.
func (c *Cache) Baseline(run *insight.Run) (*insight.Run, error) {
	return c.readRun(`SELECT run, body FROM baseline WHERE settings = ? AND partial <= ? ORDER BY partial DESC LIMIT 1`,
		string(run.Settings), len(run.Result.Gaps) > 0)
}

// LastRound returns the run of the newest round with the given settings, or nil.
func (c *Cache) LastRound(settings json.RawMessage) (*insight.Run, error) {
	return c.readRun(`SELECT id, body FROM run WHERE job = ? ORDER BY id DESC LIMIT 1`, string(settings))
}

// News returns the latest news of the job with the given settings, newest first.
func (c *Cache) News(settings json.RawMessage) ([]*insight.Diff, error) {
	return c.readNews(`SELECT body FROM news WHERE `+ofJob+` ORDER BY run DESC LIMIT ?2`, string(settings), keptNews)
}

// NextPost returns the oldest news, of a run after the given one, that the job's
// webhook has yet to get, or nil.
func (c *Cache) NextPost(settings json.RawMessage, after int64) (*insight.Diff, error) {
	news, err := c.readNews(`SELECT body FROM news WHERE pending AND run > ?2 AND `+ofJob+` ORDER BY run LIMIT 1`, string(settings), after)
	if len(news) == 0 {
		return nil, err
	}
	return news[0], err
}

// Posted notes that the webhook has got the news, or never will.
func (c *Cache) Posted(news *insight.Diff) error {
	return c.exec(`UPDATE news SET pending = FALSE WHERE run = ?`, news.To.ID)
}

func (c *Cache) readNews(query string, args ...any) (news []*insight.Diff, err error) {
	bodies, err := selectColumn[[]byte](c.db, query, args...)
	for _, body := range bodies {
		diff := new(insight.Diff)
		if err := json.Unmarshal(body, diff); err != nil {
			return nil, c.explain(fmt.Errorf("%w (%w)", ErrDamaged, err))
		}
		news = append(news, diff)
	}
	return news, c.explain(err)
}
