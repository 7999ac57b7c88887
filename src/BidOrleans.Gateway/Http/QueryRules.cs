using Microsoft.AspNetCore.Http.Metadata;

namespace BidOrleans.Gateway.Http;

/// <summary>How a route treats an unknown query parameter. A route with no rules ignores it.</summary>
internal sealed class QueryRules(Func<string, string[], bool> refuses)
{
    public static QueryRules Strict { get; } = new((_, _) => true);

    /// <summary>For a URL to which others may add parameters: only a misspelling of a known name is refused.</summary>
    public static QueryRules Tolerant { get; } = new((name, known) => known.Any(each => Spelling.IsSlipOf(name, each)));

    /// <summary>For notices, since an exchange does not correct and resend a refused notice.</summary>
    public static QueryRules Any { get; } = new((_, _) => false);

    public static void Check(HttpContext context)
    {
        if (!context.Request.QueryString.HasValue || context.GetEndpoint()?.Metadata is not { } route)
            return;
        if (route.GetMetadata<QueryRules>() is { } rules && rules != Any)
            rules.Check(context.Request, route);
    }

    private void Check(HttpRequest request, EndpointMetadataCollection route)
    {
        string[] known =
        [
            .. route
                .GetOrderedMetadata<IParameterBindingMetadata>()
                .Where(parameter => parameter.ParameterInfo.ParameterType == typeof(string))
                .Select(parameter => parameter.Name)
                .Where(name => !request.RouteValues.ContainsKey(name)),
        ];
        foreach (var (name, values) in request.Query)
        {
            var isKnown = known.Contains(name, StringComparer.OrdinalIgnoreCase);
            if (isKnown && values.Count > 1)
                throw new InvalidInputException(name, "is given twice");
            if (!isKnown && refuses(name, known))
                throw new Problem(400, $"{name} is not a known query parameter. {Spelling.Offer(name, known)}.", name);
        }
    }
}
