package watch

import (
	"context"
	"errors"
	"fmt"

	"github.com/spade/spade/insight"
)

// deliver posts the undelivered news, oldest first. It calls dropped for each diff that is
// rejected for good, and fails if any is still undelivered.
//
// A status such as 403 or 404 may mean a wrong URL, which the user can mend, or a filter
// that rejects this one diff. So the diff is kept until a later one gets through.
func (w *Watcher) deliver(ctx context.Context, dropped func(error)) error {
	if w.Webhook == nil {
		return nil
	}
	var held []rejection
	for after := int64(0); ; {
		news, err := w.Cache.NextPost(w.Settings, after)
		if err != nil {
			return err
		} else if news == nil {
			break
		}
		after = news.To.ID
		err = w.Webhook.post(ctx, w.Name, news)
		switch r, ok := errors.AsType[*statusError](err); {
		case err == nil:
			w.Log.Info("news delivered", "run", news.To.ID)
			err, held = errors.Join(w.Cache.Posted(news), w.drop(dropped, held...)), nil
		case !ok || r.temporary():
			err = fmt.Errorf("the webhook at %s failed (%w); the news is kept and will be sent again", w.Webhook.url.Host, err)
		case r.rejectsBody():
			err = w.drop(dropped, rejection{news, r})
		default:
			err, held = nil, append(held, rejection{news, r})
		}
		if err != nil {
			return err
		}
	}
	if len(held) > 0 {
		return fmt.Errorf("the webhook at %s failed (%w); check --webhook; the news is kept and will be sent again", w.Webhook.url.Host, held[0].reason)
	}
	return nil
}

// A rejection is news that the webhook did not accept.
type rejection struct {
	news   *insight.Diff
	reason error
}

// drop gives up on posting some news. It stays in the feed.
func (w *Watcher) drop(tell func(error), all ...rejection) error {
	for _, r := range all {
		if err := w.Cache.Posted(r.news); err != nil {
			return err
		}
		tell(fmt.Errorf("the webhook at %s refused the news of run %d (%w); it is not sent again (see spade diff ENDPOINT %d %[2]d)",
			w.Webhook.url.Host, r.news.To.ID, r.reason, r.news.From.ID))
	}
	return nil
}
