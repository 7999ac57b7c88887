using BidOrleans.Learning;

namespace BidOrleans;

/// <summary>A correction of a campaign's spend, to bring it to the exchange's bill.</summary>
/// <param name="Id">Up to 64 characters. An adjustment counts once for each id, however often it is sent.</param>
/// <param name="Amount">What to add to the spend or, if it is negative, to take from it.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.adjustment")]
public sealed record Adjustment([property: Id(0)] string Id, [property: Id(1)] double Amount)
{
    private const int LongestId = 64;
    private const int LongestNote = 200;

    /// <summary>It counts as spend on a bid of this time, which decides its day. By default that is now.</summary>
    [Id(2)]
    public DateTimeOffset? Time { get; init; }

    /// <summary>Up to 200 characters, which are kept with it.</summary>
    [Id(3)]
    public string? Note { get; init; }

    /// <summary>
    /// Whether it books an invoice for all the bids up to its time. That clears what is unconfirmed of them, and
    /// teaches how far the bill runs over the spend.
    /// </summary>
    [Id(4)]
    public bool Settles { get; init; }

    /// <summary>Whose invoice it books. By default it is for all the campaign's exchanges.</summary>
    [Id(5)]
    public string? Exchange { get; init; }

    internal void Validate()
    {
        if (Id is not { Length: > 0 and <= LongestId })
            throw new InvalidInputException("id", $"must be 1 to {LongestId} characters");
        if (!Limits.IsPrice(Math.Abs(Amount)))
            throw new InvalidInputException("amount", $"must be a number of at most {Limits.MaxPrice:0e0} either way");
        if (Time <= DateTimeOffset.UnixEpoch)
            throw new InvalidInputException("time", "must be after 1970");
        ExchangeName.Of(Exchange);
        if (Note?.Length > LongestNote)
            throw new InvalidInputException("note", $"must be at most {LongestNote} characters");
    }
}
