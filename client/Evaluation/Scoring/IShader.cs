namespace BidOrleans.Evaluation.Scoring;

/// <summary>When the price to beat is revealed.</summary>
internal enum Feedback
{
    Full,
    Censored,
    Binary,
}

/// <summary>A learner under test. It is shown auctions and their outcomes, and never a row.</summary>
internal interface IShader
{
    /// <summary>How many auctions it can bid in before it must hear their outcomes.</summary>
    int BatchSize { get; }

    /// <summary>The model that is serving, or anything else worth saying at the end.</summary>
    string? Note { get; }

    /// <summary>An auction's id is its number, counting from <paramref name="firstNumber"/>.</summary>
    ValueTask<Quote?[]> BidAsync(List<Auction> auctions, long firstNumber);

    /// <summary>The outcomes of the last batch's bids, in order. It returns once it has learned from them.</summary>
    ValueTask ObserveAsync(List<Observation> outcomes);
}

/// <summary>One of our policies, through the learning library alone.</summary>
internal sealed class DirectShader(PolicySettings settings) : IShader
{
    public const int MaxBatch = 2000;

    private readonly Bidder bidder = new(settings);

    public int BatchSize => (int)Math.Min(MaxBatch, bidder.OutcomesUntilFit);

    public string? Note => NoteOf(bidder.Snapshot.Description, bidder.FailedFits);

    public static string NoteOf(string model, long failedFits) =>
        failedFits == 0 ? model : $"{model}, after {failedFits} failed fits";

    public ValueTask<Quote?[]> BidAsync(List<Auction> auctions, long firstNumber) =>
        new([.. auctions.Select((auction, i) => bidder.Bid(auction, $"{firstNumber + i}"))]);

    public ValueTask ObserveAsync(List<Observation> outcomes)
    {
        outcomes.ForEach(seen => bidder.Observe(seen.Auction, seen.Bid, seen.Won, seen.IsPriced ? seen.Price : null));
        return default;
    }
}
