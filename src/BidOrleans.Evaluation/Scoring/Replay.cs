using BidOrleans.Learning;

namespace BidOrleans.Evaluation.Scoring;

/// <summary>Plays auctions in order against a learner, which hears only what the feedback model reveals.</summary>
internal sealed class Replay(IAuctionSource source, Survey survey, Feedback feedback, bool keepsSegments = false)
{
    /// <summary>Reading goes on while a learner fits, up to about this many cells ahead.</summary>
    private const int CellsAhead = 64 << 10;

    private Yardsticks? yardsticks;

    /// <summary><paramref name="played"/> is told of each auction after its bid, and <paramref name="coming"/> before, with its number.</summary>
    public async Task<Scorecard> RunAsync(
        string name,
        IShader shader,
        Action<Play>? played = null,
        Action<AuctionRow, long>? coming = null,
        CancellationToken cancellation = default
    )
    {
        var card = new Scorecard(name, survey, keepsSegments);
        var rows = new List<AuctionRow>();
        var auctions = new List<Auction>();
        var outcomes = new List<Observation>();
        var number = 0L;
        var batchSize = shader.BatchSize;
        foreach (var (row, auction) in Read().Ahead(CellsAhead / (1 + source.Columns.Count)))
        {
            rows.Add(row);
            auctions.Add(auction);
            coming?.Invoke(row, number + rows.Count);
            if (rows.Count < batchSize && number + rows.Count < survey.Auctions)
                continue;
            cancellation.ThrowIfCancellationRequested();
            var quotes = await shader.BidAsync(auctions, number + 1);
            for (var i = 0; i < rows.Count; i++)
            {
                var play = new Play(++number, rows[i], quotes[i]);
                card.Add(play.Row, play.Quote);
                played?.Invoke(play);
                if (play.Quote is { } quote)
                    outcomes.Add(new(auctions[i], quote.Bid, play.Won, Reveals(play.Won) ? play.Row.PriceToBeat : double.NaN));
            }

            // What the last batch teaches, no bid would use.
            if (number < survey.Auctions)
                await shader.ObserveAsync(outcomes);
            rows.Clear();
            auctions.Clear();
            outcomes.Clear();
            batchSize = shader.BatchSize;
        }

        card.Note = shader.Note;
        return card;
    }

    /// <summary>The scores of the ways of bidding that learn nothing. They are taken during the first run.</summary>
    public Yardsticks Yardsticks => yardsticks ?? throw new InvalidOperationException("No policy has been run.");

    private bool Reveals(bool won) => feedback == Feedback.Full || (feedback == Feedback.Censored && !won);

    private IEnumerable<(AuctionRow Row, Auction Auction)> Read()
    {
        var measuring = yardsticks is null ? new Yardsticks(survey, keepsSegments) : null;
        foreach (var row in source.Read())
        {
            measuring?.Add(row);

            // The cells' text is most of a row, and only a report's segments need it again.
            yield return (keepsSegments ? row : row with { Cells = [] }, row.ToAuction(source.Columns));
        }

        yardsticks ??= measuring;
    }
}
