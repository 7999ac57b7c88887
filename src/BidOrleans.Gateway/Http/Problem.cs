using Microsoft.AspNetCore.WebUtilities;

namespace BidOrleans.Gateway.Http;

/// <summary>An error in a request, which the gateway writes as RFC 9457 problem details.</summary>
internal sealed class Problem(int status, string detail, string? faultyField = null) : Exception(detail)
{
    public const string MediaType = "application/problem+json";

    public int Status => status;

    public string? Field => faultyField;

    /// <summary>Null for a failure that is the gateway's own fault.</summary>
    public static Problem? Of(Exception failure) =>
        failure switch
        {
            Problem problem => problem,
            InvalidInputException input => new(400, input.Message, input.Field),
            BadHttpRequestException request => new(request.StatusCode, request.Message),
            ExportTooLargeException => new(413, failure.Message),
            IOException => new(400, "The request's body was cut short."),
            BidOrleansException cluster => new(
                cluster.Refusal switch
                {
                    Refusal.UnknownCampaign => 404,
                    Refusal.Conflict => 409,
                    Refusal.Overloaded => 429,
                    _ => 503,
                },
                cluster.Message,
                cluster.Field
            ),
            _ => null,
        };

    public Task WriteAsync(HttpResponse response)
    {
        response.StatusCode = status;
        if (status is 429 or 503)
            response.Headers.RetryAfter = "1";
        if (status == 401)
            response.Headers.WWWAuthenticate = "Bearer";
        var body = new ProblemBody("about:blank", ReasonPhrases.GetReasonPhrase(status), status, Message, faultyField);
        return response.WriteAsJsonAsync(body, WireJson.Default.ProblemBody, MediaType);
    }
}

/// <summary>RFC 9457 problem details.</summary>
/// <param name="Type">Always about:blank: the status says what kind of problem it is.</param>
/// <param name="Title">The status in words.</param>
/// <param name="Status">The HTTP status.</param>
/// <param name="Detail">The cause.</param>
/// <param name="Field">The field at fault, if one is.</param>
internal sealed record ProblemBody(string Type, string Title, int Status, string Detail, string? Field);
