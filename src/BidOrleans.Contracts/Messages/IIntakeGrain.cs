using BidOrleans.Log;

namespace BidOrleans.Messages;

/// <summary>Opens tickets on any silo, so that a campaign grain hears only of genuine ones and spends no time on them. The key is always 0.</summary>
[Alias("bidorleans.intake")]
internal interface IIntakeGrain : IGrainWithIntegerKey
{
    /// <summary>With no <paramref name="campaign"/>, each outcome goes to the campaign that its ticket names.</summary>
    [Alias("report"), AnySilo]
    Task<Fate[]> ReportAsync(string? campaign, Immutable<OutcomeMessage[]> outcomes);
}

/// <summary><paramref name="Price"/> is NaN unless it was reported.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.outcome")]
internal readonly record struct OutcomeMessage(
    [property: Id(0)] string Ticket,
    [property: Id(1)] OutcomeKind Kind,
    [property: Id(2)] double Price
);

/// <summary>What became of an outcome.</summary>
internal enum Fate : byte
{
    InvalidTicket,
    Accepted,

    /// <summary>Accepted, but its price contradicted it and was dropped.</summary>
    AcceptedWithoutPrice,
    Duplicate,
    Expired,
    OtherCampaign,
    TestAuction,
}
