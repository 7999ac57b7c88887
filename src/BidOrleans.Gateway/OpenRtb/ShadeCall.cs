using BidOrleans.Gateway.Access;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>One request to shade a response.</summary>
/// <param name="Request">The exchange's BidRequest.</param>
/// <param name="Response">The buyer's BidResponse, and the changes to it.</param>
/// <param name="Exchange">Whose auction it is.</param>
/// <param name="Caller">Who is asking.</param>
/// <param name="BaseUrl">Where the exchange reaches this gateway, or null if that is not known.</param>
internal sealed record ShadeCall(
    Element Request,
    ResponseDraft Response,
    Exchange Exchange,
    Caller Caller,
    string? BaseUrl
);
