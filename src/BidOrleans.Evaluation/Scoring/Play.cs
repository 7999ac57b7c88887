using BidOrleans.Learning;

namespace BidOrleans.Evaluation.Scoring;

/// <summary>One auction of a replay, numbered from 1, and what was bid in it.</summary>
internal readonly record struct Play(long Number, AuctionRow Row, Quote? Quote)
{
    public bool Won => Quote?.Bid >= Row.PriceToBeat;
}
