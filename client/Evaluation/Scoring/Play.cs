namespace BidOrleans.Evaluation.Scoring;

/// <summary>One auction of a replay, numbered from 1, and what was bid in it.</summary>
internal readonly record struct Play(long Number, AuctionRow Row, Quote? Quote)
{
    /// <summary>Null if the log does not say.</summary>
    public bool? Outcome => Quote is { } quote ? Row.WouldWin(quote.Bid) : false;

    public bool Won => Outcome == true;
}
