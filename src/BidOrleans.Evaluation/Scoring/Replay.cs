using BidOrleans.Learning;

namespace BidOrleans.Evaluation.Scoring;

/// <summary>Plays auctions in order against a learner, which hears only what the feedback model reveals.</summary>
internal sealed class Replay(IAuctionSource source, Survey survey, Feedback feedback, bool keepsSegments = false)
{
    /// <summary><paramref name="played"/> is told each auction's number, bid and result.</summary>
    public async Task<Scorecard> RunAsync(
        string name,
        IShader shader,
        Action<long, double?, bool>? played = null,
        CancellationToken cancellation = default
    )
    {
        var (card, batch, number) = (new Scorecard(name, survey, keepsSegments), new List<AuctionRow>(), 0L);
        foreach (var next in source.Read())
        {
            batch.Add(next);
            if (batch.Count < shader.BatchSize && number + batch.Count < survey.Auctions)
                continue;
            cancellation.ThrowIfCancellationRequested();
            var auctions = batch.ConvertAll(row => row.ToAuction(source.Columns));
            var (quotes, outcomes) = (await shader.BidAsync(auctions, number + 1), new List<Observation>());
            for (var i = 0; i < batch.Count; i++)
            {
                var (price, bid) = (batch[i].PriceToBeat, quotes[i]?.Bid);
                var won = bid >= price;
                card.Add(batch[i], quotes[i]);
                number++;
                played?.Invoke(number, bid, won);
                if (bid is not null)
                {
                    outcomes.Add(
                        new(
                            auctions[i],
                            bid.Value,
                            won,
                            feedback == Feedback.Full || (feedback == Feedback.Censored && !won) ? price : double.NaN
                        )
                    );
                }
            }

            // What the last batch teaches, no bid would use.
            if (number < survey.Auctions)
                await shader.ObserveAsync(outcomes);
            batch.Clear();
        }

        card.Note = shader.Note;
        return card;
    }

    /// <summary>Scores the ways of bidding that learn nothing, in one pass.</summary>
    public Yardsticks Measure(CancellationToken cancellation = default)
    {
        var factor = survey.BestFactor();
        var (full, fixedFactor, clairvoyant) = (
            new Scorecard("full value", survey, false),
            new Scorecard($"best fixed factor ({factor:0.###})", survey, keepsSegments),
            default(Scorecard)
        );
        foreach (var row in source.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            var bids = row.Value > row.Floor;
            full.Add(row, bids ? new(row.Value, double.NaN) : null);
            fixedFactor.Add(row, bids ? new(Math.Max(row.Floor, factor * row.Value), double.NaN) : null);
            if (row.Law is not null)
            {
                (clairvoyant ??= new("clairvoyant", survey, false)).Add(
                    row,
                    bids ? new(row.Law.BestBid(row.Value, row.Floor), double.NaN) : null
                );
            }
        }

        return new(full, fixedFactor, factor, clairvoyant);
    }
}

/// <summary>What a policy is measured against. There is a clairvoyant only where the truth is known.</summary>
internal sealed record Yardsticks(Scorecard FullValue, Scorecard FixedFactor, double Factor, Scorecard? Clairvoyant);
