using System.ComponentModel.DataAnnotations;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.OpenRtb;

namespace BidOrleans.Gateway;

/// <summary>The HTTP gateway's part of the <c>BidOrleans</c> section.</summary>
internal sealed class GatewaySettings : IValidatableObject
{
    /// <summary>
    /// Where exchanges reach this gateway, for notice URLs. It may be left out only while the bidder calls
    /// on loopback.
    /// </summary>
    public string? PublicUrl { get; set; }

    /// <summary>Where gRPC is served, as in <c>--urls</c>. By default, nowhere.</summary>
    public string? GrpcUrls { get; set; }

    /// <summary>The API keys, by name. With none, the gateway serves this machine alone.</summary>
    public Dictionary<string, KeySettings> Keys { get; } = [];

    /// <summary>How long a stopping process reports unready and goes on answering.</summary>
    [Range(0, 120.0)]
    public double DrainSeconds { get; set; } = 1;

    /// <summary>Lets a request ask for the worker that does nothing, as the baseline of a load test.</summary>
    public bool EnableEmptyBids { get; set; }

    public OpenRtbSettings OpenRtb { get; } = new();

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        var isWebAddress =
            Uri.TryCreate(PublicUrl, UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", Query: "", Fragment: "" };
        if (!string.IsNullOrEmpty(PublicUrl) && !isWebAddress)
            yield return new("PublicUrl must be an http or https URL with no query.");

        foreach (var (name, key) in Keys)
        {
            if (key.Problem() is { } problem)
                yield return new($"Keys:{name}:{problem}.");
        }

        foreach (var problem in OpenRtb.Problems())
            yield return new(problem);
        if (Keys.Values.DistinctBy(key => key.Key).Count() < Keys.Count)
            yield return new("Two of the Keys are the same.");
    }
}
